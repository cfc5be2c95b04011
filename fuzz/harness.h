/* The harnesses. Each takes any bytes, and aborts with a message if a law is broken. */
#ifndef FUZZ_HARNESS_H
#define FUZZ_HARNESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct blob {
    uint8_t *data;
    size_t size;
} blob;

typedef struct harness {
    const char *name;
    void (*run)(blob input);
    /* How many values of the first byte choose different encodings; NULL if it chooses none. */
    size_t (*choices)(void);
} harness;

/* NULL if there is none of that name. */
const harness *harness_named(const char *name);

/* Runs on a copy of the exact size, so that a sanitizer sees a read past its end. */
void run_harness(const harness *chosen, const uint8_t *data, size_t size);

void fuzz_decode(blob input);
void fuzz_detect(blob input);
void fuzz_encode(blob input);
void fuzz_load(blob input);
void fuzz_mend(blob input);
void fuzz_names(blob input);
void fuzz_records(blob input);
void fuzz_specs(blob input);

void fuzz_aleph(blob input);
void fuzz_diskette(blob input);
void fuzz_isis(blob input);
void fuzz_json(blob input);
void fuzz_line(blob input);
void fuzz_mrk(blob input);
void fuzz_xml(blob input);

/* ---- For the harnesses ---- */

#define REQUIRE(condition, law)                                                                    \
    ((condition) ? (void)0 : broken(law, #condition, __FILE__, __LINE__))

/* Shows the notes, and saves the input in the file $BIBCONV_KEEP_FINDING, if that is set. */
_Noreturn void broken(const char *law, const char *condition, const char *file, int line);

/* Keeps a line about the case in hand, to be shown if a law is broken. */
__attribute__((format(printf, 1, 2))) void note(const char *format, ...);
void note_bytes(const char *what, blob shown);
void forget_notes(void);

/* These never fail, and never give NULL. */
blob exact_copy(const void *data, size_t size);
blob exact_room(size_t size);

/* `list` starts as zero, and is grown only by this function. */
void append(blob *list, const void *data, size_t size);

/* Appends the file. False, with errno set, if it cannot be read. */
bool read_file(const char *path, blob *content);

bool same_bytes(blob one, blob other);

/* Takes the first byte, or 0 if there is none. */
uint8_t take_byte(blob *input);

/* The next of a sequence that depends only on the first *state. */
uint32_t next_random(uint64_t *state);

#endif
