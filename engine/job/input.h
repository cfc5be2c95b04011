/* A file or pipe to read, gunzipped if need be, whose beginning can be looked at first. */
#ifndef BC_JOB_INPUT_H
#define BC_JOB_INPUT_H

#include <sys/types.h>

#include "job/failure.h"
#include "job/inflater.h"

enum {
    BC_HEAD_SIZE = 64 * 1024
};

typedef enum bc_trailer_kind {
    BC_NO_TRAILER, /* or only zeros */
    BC_TRAILING_BLANKS,
    BC_TRAILING_DATA
} bc_trailer_kind;

/* What follows the last member of a gzip file. */
typedef struct bc_trailer {
    bc_trailer_kind kind;
    uint64_t offset; /* how much was unpacked before it */
    uint8_t bytes[8];
    size_t size; /* of its beginning, in `bytes` */
} bc_trailer;

typedef struct bc_input {
    bc_failure *failure;
    const char *name; /* for messages */
    int fd;
    bool is_standard;
    bool may_block;
    bool at_end;       /* of the descriptor */
    uint64_t size;     /* of a regular file, else 0 */
    uint64_t left;     /* that may still be read from the descriptor */
    uint64_t consumed; /* from the descriptor; whoever shows progress takes it and leaves 0 */

    int error;          /* the errno at which reading stopped, or 0 */
    const char *damage; /* what is wrong with the gzip data, or NULL */

    bool is_gzip;
    bool in_member;
    bc_inflater gzip;
    uint8_t *packed;
    bc_trailer trailer;

    off_t start;    /* in a regular file, where reading began */
    off_t position; /* and where it stands */
    uint8_t *head;  /* the first BC_HEAD_SIZE bytes, unpacked; more after bc_input_peek() */
    size_t head_size, head_read;
} bc_input;

/* What messages call the file at `path`, which is "-" for standard input. */
const char *bc_input_name(const char *path);

/* Reads the head. The input must be closed even if this fails. */
void bc_input_open(bc_input *in, const char *path, bc_failure *failure);
void bc_input_close(bc_input *in);

/* Fills the buffer unless the input ends, the input is faulty or the job has failed. */
size_t bc_input_read(bc_input *in, uint8_t *buffer, size_t size);

/* These three let threads read a plain file at the same time. The first copies the `size` bytes
 * that come `distance` after the next, and is false if the input has no such bytes to look at. */
bool bc_input_look_ahead(const bc_input *in, size_t distance, uint8_t *buffer, size_t size);

/* Passes over bytes that come before those, and returns where in the file they are. */
off_t bc_input_reserve(bc_input *in, size_t size);

/* Any thread may call it at any time. Returns an errno or 0. */
int bc_input_read_reserved(const bc_input *in, off_t place, uint8_t *buffer, size_t size);

/* A bc_start_reader, for an input of which nothing has been read yet. It leaves the bytes to be
 * read again: what does not come from a plain file is added to the head. */
size_t bc_input_peek(void *input, size_t offset, uint8_t *buffer, size_t size);

/* A fault does not fail the job until it is checked, since blocks that were read before it may
 * still have to be written. */
bool bc_input_is_faulty(const bc_input *in);
void bc_input_check(const bc_input *in);

/* Confines a regular file that is not gzip to `size` bytes from `offset`, and drops the head. */
void bc_input_seek(bc_input *in, uint64_t offset, uint64_t size);

#endif
