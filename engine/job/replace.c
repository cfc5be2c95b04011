#include "job/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "job/paths.h"

#define ACL_ATTRIBUTE "system.posix_acl_access"

enum {
    PERMISSIONS = 0777,
    /* ext4 has room for this much in all. A file with more is overwritten, and so keeps them. */
    ATTRIBUTE_ROOM = 4096
};

/* ---- Attributes ---- */

/* These vouch for the old contents, and the system drops or renews them at any write. */
static bool is_about_contents(const char *name) {
    return strcmp(name, "security.capability") == 0 || strcmp(name, "security.ima") == 0 ||
           strcmp(name, "security.evm") == 0;
}

static bool copy_extended_attribute(int fd, const char *path, const char *name) {
    char value[ATTRIBUTE_ROOM];
    ssize_t size = getxattr(path, name, value, sizeof value);
    return size >= 0 && fsetxattr(fd, name, value, (size_t)size, 0) == 0;
}

static bool copy_extended_attributes(int fd, const char *path) {
    char names[ATTRIBUTE_ROOM];
    ssize_t size = listxattr(path, names, sizeof names);
    if (size < 0) {
        return errno == ENOTSUP;
    }
    /* A new file has the default ACL of its folder, which the old one may not have had. */
    bool is_copied = fremovexattr(fd, ACL_ATTRIBUTE) == 0 || errno == ENODATA || errno == ENOTSUP;
    for (const char *name = names; is_copied && name < names + size; name += strlen(name) + 1) {
        is_copied = is_about_contents(name) || copy_extended_attribute(fd, path, name);
    }
    return is_copied;
}

/* Some file systems have one owner and mode for all files, and refuse to set even those. */
static bool copy_attributes(int fd, const char *path, const struct stat *old) {
    struct stat own;
    return fstat(fd, &own) == 0 &&
           ((own.st_uid == old->st_uid && own.st_gid == old->st_gid) ||
            fchown(fd, old->st_uid, old->st_gid) == 0) &&
           copy_extended_attributes(fd, path) &&
           (fchmod(fd, old->st_mode & PERMISSIONS) == 0 || own.st_mode == old->st_mode);
}

bool bc_take_attributes(int fd, const char *path) {
    struct stat old;
    if (stat(path, &old) != 0 ||
        (S_ISREG(old.st_mode) && old.st_nlink == 1 && copy_attributes(fd, path, &old))) {
        return true;
    }
    fchmod(fd, S_IRUSR | S_IWUSR); /* it is to be read again, and by no one else */
    return false;
}

/* ---- The disk ---- */

int bc_sync_file(int fd) {
    while (fsync(fd) != 0) {
        if (errno != EINTR) {
            return errno == EINVAL || errno == ENOTSUP ? 0 : errno; /* it has no such thing */
        }
    }
    return 0;
}

int bc_sync_folder_of(const char *path) {
    char folder[PATH_MAX + 1];
    int fd = open(bc_folder_of(path, folder), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) {
        return 0; /* a folder may take files without letting anyone read it */
    }
    int error = bc_sync_file(fd);
    close(fd);
    return error;
}

/* ---- Replacing ---- */

/* Returns an errno or 0, and sets *is_begun once the old contents are no longer whole. */
static int copy_contents(int from, int to, bool *is_begun) {
    struct stat source;
    if (fstat(from, &source) != 0) {
        return errno;
    }
    /* A full disk must show while the old file is still as it was. */
    if (fallocate(to, FALLOC_FL_KEEP_SIZE, 0, source.st_size) != 0 &&
        (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)) {
        return errno;
    }
    *is_begun = true;
    for (off_t done = 0; done < source.st_size;) {
        ssize_t sent = sendfile(to, from, &done, (size_t)(source.st_size - done));
        if (sent == 0 || (sent < 0 && errno != EINTR)) {
            return sent == 0 ? EIO : errno;
        }
    }
    bool is_cut = !bc_id_of_descriptor(to).is_file || ftruncate(to, source.st_size) == 0;
    return is_cut ? bc_sync_file(to) : errno;
}

/* As copy_contents(). */
static int overwrite(const bc_replacement *replacement, bool *is_begun) {
    int from = open(replacement->temporary, O_RDONLY | O_CLOEXEC);
    if (from < 0) {
        return errno;
    }
    /* In a folder such as /tmp, O_CREAT is refused for a file that another user has there. */
    int creation = access(replacement->final, F_OK) == 0 ? 0 : O_CREAT;
    int to = open(replacement->final, O_WRONLY | O_CLOEXEC | creation, 0666);
    int error = to < 0 ? errno : copy_contents(from, to, is_begun);
    if (to >= 0 && close(to) != 0 && error == 0) {
        error = errno;
    }
    close(from);
    return error;
}

/* The old file is on another file system, is mounted by itself as in a container, or is in a folder
 * whose names may not be changed. */
static bool only_renaming_fails(int error) {
    return error == EXDEV || error == EBUSY || error == EPERM || error == EACCES;
}

bool bc_replace(bc_replacement replacement, bc_failure *failure) {
    if (replacement.may_rename && rename(replacement.temporary, replacement.final) == 0) {
        return true;
    }
    int error = replacement.may_rename ? errno : 0;
    bool is_begun = false;
    if (error == 0 || only_renaming_fails(error)) {
        error = overwrite(&replacement, &is_begun);
    }
    if (error != 0 && is_begun) {
        bc_fail_with_error(failure, error,
                           "cannot write %s: %s; it is half overwritten, and all that it should "
                           "hold is in %s",
                           replacement.name, strerror(error), replacement.temporary);
        return false;
    }
    unlink(replacement.temporary);
    if (error != 0) {
        bc_fail_to(failure, "write", replacement.name, error);
    }
    return error == 0;
}

sigset_t bc_hold_signals(void) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    return before;
}

void bc_release_signals(const sigset_t *before) {
    pthread_sigmask(SIG_SETMASK, before, NULL);
}
