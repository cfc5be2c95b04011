/* Files that appear whole or not at all. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct output {
    bool is_open;
    int fd;
    const char *name;          /* for messages */
    char final_path[PATH_MAX]; /* "" if it is written directly */
    char temporary_path[PATH_MAX + 32];
    _Atomic bool has_temporary; /* under that name; an unnamed one needs no clearing up */
} output;

/* Makes interrupts abandon the outputs, and broken pipes and size limits show as errors. */
void guard_outputs(void);

/* `path` is "-" for standard output. `out` must last until the program ends. */
void output_open(output *out, const char *path);

/* These three do nothing to an output that is not open. */
void output_write(output *out, const void *bytes, size_t size);
void output_commit(output *out);
void output_discard(output *out);

/* Whether committing `out` would replace the file at `path`. */
bool output_replaces(const output *out, const char *path);

/* Removes every temporary file. Safe in a signal handler. */
void abandon_outputs(void);

#endif
