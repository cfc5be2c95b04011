/* A folder whose new files appear together, or not at all.
 *
 * There may be more of them than a process can keep open. So they wait under their own names in a
 * hidden folder inside it, where two of one name meet as they would in the end. */
#ifndef BC_JOB_OUTPUT_FOLDER_H
#define BC_JOB_OUTPUT_FOLDER_H

#include "base/buffer.h"
#include "job/output.h"

/* Start from zero, which is a folder that is not open. */
typedef struct bc_output_folder {
    bc_failure *failure;
    const char *path;         /* ends with a slash */
    size_t existing_size;     /* of the start of `path` that names what was there already */
    _Atomic bool is_pending;  /* its files are not in place yet */
    _Atomic bool has_staging; /* the hidden folder is there, and is to be removed */
    bool holds_only_copy;     /* of a file that is half overwritten */
    bc_buffer files;          /* for each: whether it may be renamed, its name, and a NUL */
    char staging[PATH_MAX];
} bc_output_folder;

/* Makes the folder and those above it, if need be. It does nothing if the job has failed. */
void bc_output_folder_open(bc_output_folder *folder, const char *path, bc_failure *failure);

/* Opens `out` for the file at `path`, which is in the folder and must outlast it. Returns false,
 * and leaves it to the caller to fail the job, if the folder has been given that name before. */
bool bc_output_folder_add(bc_output_folder *folder, const char *path, bc_output *out);

/* These two do nothing if the folder is not open. Its files must have been closed. */
void bc_output_folder_commit(bc_output_folder *folder);
void bc_output_folder_close(bc_output_folder *folder);

/* Safe in a signal handler, and in any thread. */
void bc_output_folder_remove_temporary(bc_output_folder *folder);

#endif
