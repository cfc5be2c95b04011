/* A file or pipe to read, gunzipped if need be, whose beginning can be looked at first. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zlib.h>

enum {
    INPUT_HEAD_SIZE = 64 * 1024
};

typedef struct input {
    const char *name; /* for messages */
    int fd;
    bool is_regular;
    bool is_gzip;
    bool at_end;       /* of the descriptor */
    const char *fault; /* why reading stopped early, or NULL */
    int error;         /* the errno that goes with it, or 0 */
    uint64_t size;     /* if is_regular */
    uint64_t left;     /* that may still be read from the descriptor */
    uint64_t consumed; /* from the descriptor, for showing progress */

    z_stream gzip;
    bool in_member;
    uint8_t *packed;

    uint8_t *head;
    size_t head_size, head_read;
} input;

/* `path` is "-" for standard input. Reads the head. */
void input_open(input *in, const char *path);
void input_close(input *in);

/* Fills the buffer unless the input ends or fails. */
size_t input_read(input *in, uint8_t *buffer, size_t size);

/* Fails if reading did. */
void input_check(const input *in);

/* Confines a regular file that is not gzip to the records that start from `start` up to `end`.
 * Returns the offset of the first. */
uint64_t input_select(input *in, uint64_t start, uint64_t end);

#endif
