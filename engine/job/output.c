#include "job/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40,
    MAX_ATTEMPTS = 1000
};

static void fail_to_write(bc_output *out, int error) {
    bc_fail_to(out->failure, "write", out->name, error);
}

static int directory_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (int)(slash - path) + 1 : 0;
}

static const char *directory_of(const char *path, char directory[PATH_MAX + 1]) {
    snprintf(directory, PATH_MAX + 1, "%.*s.", directory_length(path), path);
    return directory;
}

/* Names such as /dev/stdout lead to a descriptor that is already open, and perhaps appending. */
static bool names_descriptor(const char *path) {
    return strncmp(path, "/proc/", 6) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
}

/* Follows symbolic links, so that the file is replaced and the link stays. Returns an errno or 0.
 */
static int resolve(const char *path, char resolved[PATH_MAX]) {
    if (snprintf(resolved, PATH_MAX, "%s", path) >= PATH_MAX) {
        return ENAMETOOLONG;
    }
    char target[PATH_MAX];
    ssize_t size = 0;
    for (int links = 0;
         !names_descriptor(resolved) && (size = readlink(resolved, target, sizeof target)) > 0;
         links++) {
        size_t kept = target[0] == '/' ? 0 : (size_t)directory_length(resolved);
        if (links == MAX_LINKS || kept + (size_t)size >= PATH_MAX) {
            return links == MAX_LINKS ? ELOOP : ENAMETOOLONG;
        }
        memcpy(resolved + kept, target, (size_t)size);
        resolved[kept + (size_t)size] = '\0';
    }
    return 0;
}

/* Takes a free name beside the final one, for the unnamed file out->fd or else for a new file. */
static bool name_temporary(bc_output *out) {
    char unnamed[64];
    snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", out->fd);
    char *path = out->temporary_path;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        snprintf(path, sizeof out->temporary_path, "%.*s.bibconv-%ld-%d",
                 directory_length(out->final_path), out->final_path, (long)getpid(), attempt);
        if (out->fd >= 0
                ? linkat(AT_FDCWD, unnamed, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0
                : (out->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0) {
            out->has_temporary = true;
            return true;
        }
        if (errno != EEXIST) {
            break;
        }
    }
    return false;
}

/* A file without a name leaves nothing behind even after SIGKILL, but not every file system has
 * them, and naming one needs /proc. */
static void open_replacement(bc_output *out, const struct stat *old) {
    if (old != NULL && access(out->final_path, W_OK) != 0) {
        return;
    }
    out->is_pending = true;
    if (access("/proc/self/fd", X_OK) == 0) {
        char directory[PATH_MAX + 1];
        directory_of(out->final_path, directory);
        out->fd = open(directory, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    }
    if ((out->fd >= 0 || name_temporary(out)) && old != NULL) {
        /* Only root may give a file away, and some file systems have no modes. */
        int owned = fchown(out->fd, old->st_uid, old->st_gid);
        (void)owned;
        fchmod(out->fd, old->st_mode & 0777);
    }
}

/* Leaves out->fd negative, and the reason in errno, if it fails. */
static void open_path(bc_output *out, const char *path) {
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || *path == '\0')) {
        return;
    }
    if (names_descriptor(out->final_path) || (exists && !S_ISREG(old.st_mode))) {
        out->fd =
            open(path, O_WRONLY | O_CLOEXEC | (exists && S_ISREG(old.st_mode) ? O_APPEND : 0));
    } else {
        open_replacement(out, exists ? &old : NULL);
    }
}

void bc_output_open(bc_output *out, const char *path, bc_failure *failure) {
    if (path == NULL || bc_failed(failure)) {
        return;
    }
    out->failure = failure;
    out->is_standard = strcmp(path, "-") == 0;
    out->name = out->is_standard ? "standard output" : path;
    out->fd = out->is_standard ? STDOUT_FILENO : -1;
    if (!out->is_standard && (errno = resolve(path, out->final_path)) == 0) {
        open_path(out, path);
    }
    out->is_open = out->fd >= 0;
    if (!out->is_open) {
        fail_to_write(out, errno);
    }
}

void bc_output_write(bc_output *out, const void *bytes, size_t size) {
    for (size_t done = 0; out->is_open && done < size && !bc_failed(out->failure);) {
        ssize_t written = write(out->fd, (const char *)bytes + done, size - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = out->fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail_to_write(out, errno);
        }
    }
}

/* The temporary name is claimed first, since once a cancel has removed it another job may take it.
 */
static void move_into_place(bc_output *out) {
    if (!atomic_exchange(&out->has_temporary, false)) {
        return;
    }
    if (rename(out->temporary_path, out->final_path) == 0) {
        out->is_pending = false;
    } else {
        fail_to_write(out, errno);
        unlink(out->temporary_path);
    }
}

void bc_output_commit(bc_output *out) {
    if (!out->is_open || out->is_standard || bc_failed(out->failure)) {
        return;
    }
    if (out->is_pending && !out->has_temporary && !name_temporary(out)) {
        fail_to_write(out, errno);
        return;
    }
    out->is_open = false;
    /* A network file system may report a full disk only now. */
    if (close(out->fd) != 0) {
        fail_to_write(out, errno);
    } else {
        move_into_place(out);
    }
}

void bc_output_remove_temporary(bc_output *out) {
    if (atomic_exchange(&out->has_temporary, false)) {
        unlink(out->temporary_path);
    }
}

void bc_output_close(bc_output *out) {
    if (out->is_open && !out->is_standard) {
        close(out->fd);
    }
    out->is_open = false;
    bc_output_remove_temporary(out);
}

static bool is_same_file(const char *one, const char *other) {
    struct stat first;
    struct stat second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool bc_output_replaces(const bc_output *out, const char *path) {
    if (!out->is_pending) {
        return false;
    }
    /* Neither need exist yet. */
    const char *own = out->final_path;
    char directories[2][PATH_MAX + 1];
    return is_same_file(own, path) ||
           (strcmp(own + directory_length(own), path + directory_length(path)) == 0 &&
            is_same_file(directory_of(own, directories[0]), directory_of(path, directories[1])));
}
