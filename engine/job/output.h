/* Files that appear whole or not at all. */
#ifndef BC_JOB_OUTPUT_H
#define BC_JOB_OUTPUT_H

#include "job/failure.h"
#include "job/paths.h"

/* Start from zero, which is an output that is not open. */
typedef struct bc_output {
    bc_failure *failure;
    const char *name; /* for messages */
    int fd;
    bool is_open;
    bool is_standard;
    bool is_elsewhere;          /* the folder of `final_path` takes no temporary file */
    bc_file_id target;          /* the file that it writes directly, or is to replace */
    _Atomic bool is_pending;    /* it is to replace `final_path`, and has not yet */
    _Atomic bool has_temporary; /* at `temporary_path`; a file without a name needs no removing */
    char final_path[PATH_MAX];
    char temporary_path[PATH_MAX + 32];
} bc_output;

/* `path` is "-" for standard output. This does nothing if it is NULL, or the job has failed. */
void bc_output_open(bc_output *out, const char *path, bc_failure *failure);

/* Opens a new file at `staged`, which the caller is to put at `path` after bc_output_set_aside().
 * This does nothing if the job has failed. */
void bc_output_open_staged(bc_output *out, const char *path, const char *staged,
                           bc_failure *failure);
void bc_output_set_aside(bc_output *out);

/* These do nothing if the output is not open, or the job has failed. */
void bc_output_write(bc_output *out, const void *bytes, size_t size);
void bc_output_write_text(bc_output *out, const char *text);
void bc_output_commit(bc_output *out);

/* Drops what has not been committed. */
void bc_output_close(bc_output *out);

/* Safe in a signal handler, and in any thread. */
void bc_output_remove_temporary(bc_output *out);

/* Whether committing one of the two would undo what the other has written. */
bool bc_outputs_clash(const bc_output *one, const bc_output *other);

#endif
