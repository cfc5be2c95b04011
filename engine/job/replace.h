/* Putting a finished temporary file in the place of the file that was asked for.
 *
 * Renaming it is best, since even a power cut then leaves the old file or the new. But the result
 * is another file, which has only the attributes that it is given, and none of the old one's hard
 * links. Where that would show, or renaming is not allowed, the old file is overwritten instead. */
#ifndef BC_JOB_REPLACE_H
#define BC_JOB_REPLACE_H

#include <signal.h>

#include "job/failure.h"

/* Gives the file `fd` the owner, mode, ACL and extended attributes of the one at `path`, if there
 * is one. Returns whether it may now be renamed to that. */
bool bc_take_attributes(int fd, const char *path);

/* These wait until a file, or the names in the folder that holds `path`, are on the disk. They
 * return an errno or 0. */
int bc_sync_file(int fd);
int bc_sync_folder_of(const char *path);

typedef struct bc_replacement {
    const char *temporary, *final; /* paths */
    const char *name;              /* for messages */
    bool may_rename;
} bc_replacement;

/* False if that fails the job. The temporary file is gone afterwards, unless the old one has been
 * overwritten in part: then it is the only whole copy, and the failure's message names it. */
bool bc_replace(bc_replacement replacement, bc_failure *failure);

/* Between these two, an interrupt waits, so that it cannot leave a file half replaced. */
sigset_t bc_hold_signals(void);
void bc_release_signals(const sigset_t *before);

#endif
