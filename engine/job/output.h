/* Files that appear whole or not at all. */
#ifndef BC_JOB_OUTPUT_H
#define BC_JOB_OUTPUT_H

#include <limits.h>

#include "job/failure.h"

/* Start from zero, which is an output that is not open. */
typedef struct bc_output {
    bc_failure *failure;
    const char *name; /* for messages */
    int fd;
    bool is_open;
    bool is_standard;
    _Atomic bool is_pending;    /* it is to replace `final_path`, and has not yet */
    _Atomic bool has_temporary; /* at `temporary_path`; a file without a name needs no removing */
    char final_path[PATH_MAX];
    char temporary_path[PATH_MAX + 32];
} bc_output;

/* `path` is "-" for standard output. This does nothing if it is NULL, or the job has failed. */
void bc_output_open(bc_output *out, const char *path, bc_failure *failure);

/* These two do nothing if the output is not open, or the job has failed. */
void bc_output_write(bc_output *out, const void *bytes, size_t size);
void bc_output_commit(bc_output *out);

/* Drops what has not been committed. */
void bc_output_close(bc_output *out);

/* Safe in a signal handler, and in any thread. */
void bc_output_remove_temporary(bc_output *out);

/* Whether committing `out` would replace the file at `path`. */
bool bc_output_replaces(const bc_output *out, const char *path);

#endif
