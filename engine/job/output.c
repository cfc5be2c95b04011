#include "job/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "job/replace.h"

enum {
    MAX_ATTEMPTS = 1000
};

static void fail_to_write(bc_output *out, int error) {
    bc_fail_to(out->failure, "write", out->name, error);
}

/* ---- Opening ---- */

static const char *temporary_folder(const bc_output *out, char folder[PATH_MAX + 1]) {
    if (!out->is_elsewhere) {
        return bc_folder_of(out->final_path, folder);
    }
    const char *chosen = getenv("TMPDIR");
    snprintf(folder, PATH_MAX + 1, "%s", chosen != NULL && *chosen != '\0' ? chosen : "/tmp");
    return folder;
}

/* Until it has the attributes of the file that it replaces, no one else may read it. */
static mode_t temporary_mode(const bc_output *out) {
    return out->target.is_file ? 0600 : 0666;
}

/* Takes a free name, for the unnamed file out->fd or else for a new file. */
static bool name_temporary(bc_output *out) {
    char unnamed[64];
    char folder[PATH_MAX + 1];
    snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", out->fd);
    temporary_folder(out, folder);
    char *path = out->temporary_path;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        snprintf(path, sizeof out->temporary_path, "%s/.bibconv-%d-%d", folder, (int)getpid(),
                 attempt);
        if (out->fd >= 0 ? linkat(AT_FDCWD, unnamed, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0
                         : (out->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                                           temporary_mode(out))) >= 0) {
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
static bool open_temporary(bc_output *out) {
    if (access("/proc/self/fd", X_OK) == 0) {
        char folder[PATH_MAX + 1];
        out->fd = open(temporary_folder(out, folder), O_TMPFILE | O_WRONLY | O_CLOEXEC,
                       temporary_mode(out));
    }
    return out->fd >= 0 || name_temporary(out);
}

static void open_replacement(bc_output *out) {
    out->target = bc_id_of_path(out->final_path);
    if (out->target.is_file && access(out->final_path, W_OK) != 0) {
        return;
    }
    out->is_pending = true;
    if (open_temporary(out) || !out->target.is_file ||
        (errno != EACCES && errno != EPERM && errno != EROFS)) {
        return;
    }
    out->is_elsewhere = true;
    if (!open_temporary(out)) {
        char folder[PATH_MAX + 1];
        bc_fail_with_error(out->failure, errno,
                           "cannot write %s: its folder takes no temporary file, and nor does %s: "
                           "%s; name another in TMPDIR",
                           out->name, temporary_folder(out, folder), strerror(errno));
    }
}

/* Leaves out->fd negative, and the reason in errno, if it fails. */
static void open_path(bc_output *out, const char *path) {
    /* Opening /dev/stdout anew would give it a position of its own, and whatever wrote to the
     * descriptor next would overwrite this output. */
    int own = bc_own_descriptor(out->final_path);
    if (own >= 0) {
        out->fd = fcntl(own, F_DUPFD_CLOEXEC, 0);
        return;
    }
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || *path == '\0')) {
        return;
    }
    if (bc_names_descriptor(out->final_path) || (exists && !S_ISREG(old.st_mode))) {
        out->fd =
            open(path, O_WRONLY | O_CLOEXEC | (exists && S_ISREG(old.st_mode) ? O_APPEND : 0));
    } else {
        open_replacement(out);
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
    if (!out->is_standard && (errno = bc_follow_links(path, out->final_path)) == 0) {
        open_path(out, path);
    }
    out->is_open = out->fd >= 0;
    if (!out->is_open) {
        fail_to_write(out, errno);
    } else if (!out->is_pending) {
        out->target = bc_id_of_descriptor(out->fd);
    }
}

/* Returns an errno or 0. */
static int check_replaceable(const char *path) {
    struct stat old;
    if (stat(path, &old) != 0) {
        return errno == ENOENT ? 0 : errno;
    }
    return S_ISDIR(old.st_mode) ? EISDIR : access(path, W_OK) != 0 ? errno : 0;
}

void bc_output_open_staged(bc_output *out, const char *path, const char *staged,
                           bc_failure *failure) {
    if (bc_failed(failure)) {
        return;
    }
    out->failure = failure;
    out->name = path;
    int error = bc_follow_links(path, out->final_path);
    error = error != 0 ? error : check_replaceable(out->final_path);
    out->fd = error == 0 ? open(staged, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : -1;
    if (out->fd < 0) {
        fail_to_write(out, error != 0 ? error : errno);
        return;
    }
    out->is_open = true;
    out->is_pending = true;
    out->target = bc_id_of_path(out->final_path);
}

bool bc_outputs_clash(const bc_output *one, const bc_output *other) {
    if (one->is_pending && other->is_pending &&
        bc_is_same_name(one->final_path, other->final_path)) {
        return true;
    }
    /* A path such as /dev/fd/3 may also lead to the other's temporary file. */
    return one->is_open && other->is_open && (one->is_pending || other->is_pending) &&
           (bc_is_same_file(one->target, other->target) ||
            bc_is_same_file(bc_id_of_descriptor(one->fd), bc_id_of_descriptor(other->fd)));
}

/* ---- Writing and finishing ---- */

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

void bc_output_write_text(bc_output *out, const char *text) {
    bc_output_write(out, text, strlen(text));
}

/* A network file system may report a full disk only now. */
static bool close_written(bc_output *out) {
    out->is_open = false;
    if (close(out->fd) != 0) {
        fail_to_write(out, errno);
    }
    return !bc_failed(out->failure);
}

void bc_output_set_aside(bc_output *out) {
    if (out->is_open) {
        /* The disk can start on it now, so that syncing many files need not wait for each. */
        sync_file_range(out->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
        close_written(out);
        out->is_pending = false;
    }
}

/* The temporary name is claimed first, since once a cancel has removed it another job may take it.
 */
static void move_into_place(bc_output *out, bool may_rename) {
    sigset_t signals = bc_hold_signals();
    bc_replacement replacement = {out->temporary_path, out->final_path, out->name, may_rename};
    if (atomic_exchange(&out->has_temporary, false) && bc_replace(replacement, out->failure)) {
        out->is_pending = false;
    }
    bc_release_signals(&signals);
}

static void commit_replacement(bc_output *out) {
    bool may_rename = !out->is_elsewhere && bc_take_attributes(out->fd, out->final_path);
    int error = bc_sync_file(out->fd);
    if (error == 0 && !out->has_temporary && !name_temporary(out)) {
        error = errno;
    }
    if (error == 0 && close_written(out)) {
        move_into_place(out, may_rename);
        error = bc_sync_folder_of(out->final_path);
    }
    if (error != 0) {
        fail_to_write(out, error);
    }
}

void bc_output_commit(bc_output *out) {
    if (!out->is_open || out->is_standard || bc_failed(out->failure)) {
        return;
    }
    if (out->is_pending) {
        commit_replacement(out);
    } else {
        close_written(out);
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
