/* Questions about paths, and about which of them lead to the same file. */
#ifndef BC_JOB_PATHS_H
#define BC_JOB_PATHS_H

#include <limits.h>
#include <stdbool.h>
#include <sys/types.h>

/* Which regular file a path or a descriptor leads to. It is all zero for anything else. */
typedef struct bc_file_id {
    bool is_file;
    dev_t device;
    ino_t inode;
} bc_file_id;

bc_file_id bc_id_of_path(const char *path);
bc_file_id bc_id_of_descriptor(int fd);
bc_file_id bc_id_of_input(const char *path); /* "-" is standard input */

static inline bool bc_is_same_file(bc_file_id one, bc_file_id other) {
    return one.is_file && other.is_file && one.device == other.device && one.inode == other.inode;
}

/* Whether two paths are one name in one folder. The file need not exist. */
bool bc_is_same_name(const char *one, const char *other);

/* What follows the last slash. */
const char *bc_base_name(const char *path);

/* Returns `folder`, filled with a path of the folder that holds `path`. */
const char *bc_folder_of(const char *path, char folder[PATH_MAX + 1]);

/* Follows symbolic links, even to a file that is not there yet, but not past a name for which
 * bc_names_descriptor() holds. Returns an errno or 0. */
int bc_follow_links(const char *path, char resolved[PATH_MAX]);

/* Names such as /dev/fd/1 lead to a file that some process has open, and is perhaps appending to.
 */
bool bc_names_descriptor(const char *path);

/* The descriptor of this process that `path` names, or -1. */
int bc_own_descriptor(const char *path);

#endif
