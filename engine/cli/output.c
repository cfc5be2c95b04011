#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/complain.h"
#include "cli/progress.h"

enum {
    MAX_OUTPUTS = 3,
    MAX_LINKS = 40,
    MAX_ATTEMPTS = 1000
};

static output *_Atomic outputs[MAX_OUTPUTS];

static void remove_temporary(output *out) {
    if (out->has_temporary) {
        unlink(out->temporary_path);
        out->has_temporary = false;
    }
}

void abandon_outputs(void) {
    for (size_t i = 0; i < MAX_OUTPUTS && outputs[i] != NULL; i++) {
        remove_temporary(outputs[i]);
    }
}

/* Dies of the signal, so that a calling shell stops too. */
static void on_interrupt(int number) {
    static const char message[] = "bibconv: interrupted; no output file was written\n";
    static const char plain[] = "bibconv: interrupted\n";
    progress_erase();
    abandon_outputs();
    bool has_files = outputs[0] != NULL;
    ssize_t written = write(STDERR_FILENO, has_files ? message : plain,
                            (has_files ? sizeof message : sizeof plain) - 1);
    (void)written;
    signal(number, SIG_DFL);
    raise(number);
}

void guard_outputs(void) {
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof interrupts / sizeof *interrupts; i++) {
        /* One that is ignored, as under nohup, stays so. */
        struct sigaction action;
        if (sigaction(interrupts[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action.sa_handler = on_interrupt;
            sigaction(interrupts[i], &action, NULL);
        }
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static int directory_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (int)(slash - path) + 1 : 0;
}

/* Names such as /dev/stdout lead to a descriptor that is already open, and perhaps appending. */
static bool names_descriptor(const char *path) {
    return strncmp(path, "/proc/", 6) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
}

/* Follows symbolic links, so that the file is replaced and the link stays. */
static void resolve(output *out, const char *path) {
    char *resolved = out->final_path;
    if (snprintf(resolved, PATH_MAX, "%s", path) >= PATH_MAX) {
        fail_to_write(path, ENAMETOOLONG);
    }
    char target[PATH_MAX];
    ssize_t size = 0;
    for (int links = 0;
         !names_descriptor(resolved) && (size = readlink(resolved, target, sizeof target)) > 0;
         links++) {
        size_t kept = target[0] == '/' ? 0 : (size_t)directory_length(resolved);
        if (links == MAX_LINKS || kept + (size_t)size >= PATH_MAX) {
            fail_to_write(path, links == MAX_LINKS ? ELOOP : ENAMETOOLONG);
        }
        memcpy(resolved + kept, target, (size_t)size);
        resolved[kept + (size_t)size] = '\0';
    }
}

static void name_temporary(output *out, int attempt) {
    snprintf(out->temporary_path, sizeof out->temporary_path, "%.*s.bibconv-%ld-%d",
             directory_length(out->final_path), out->final_path, (long)getpid(), attempt);
}

/* A file without a name leaves nothing behind even after SIGKILL, but not every file system has
 * them, and naming one needs /proc. */
static int create_temporary(output *out) {
    char directory[PATH_MAX + 1];
    snprintf(directory, sizeof directory, "%.*s.", directory_length(out->final_path),
             out->final_path);
    int fd = access("/proc/self/fd", X_OK) == 0 ? open(directory, O_TMPFILE | O_WRONLY, 0666) : -1;
    for (int attempt = 0; fd < 0 && attempt < MAX_ATTEMPTS; attempt++) {
        name_temporary(out, attempt);
        fd = open(out->temporary_path, O_WRONLY | O_CREAT | O_EXCL, 0666);
        out->has_temporary = fd >= 0;
        if (fd < 0 && errno != EEXIST) {
            break;
        }
    }
    return fd;
}

static void open_replacement(output *out, const struct stat *old) {
    if (old != NULL && access(out->final_path, W_OK) != 0) {
        fail_to_write(out->name, errno);
    }
    size_t slot = 0;
    while (outputs[slot] != NULL) {
        slot++;
    }
    outputs[slot] = out;
    out->fd = create_temporary(out);
    if (out->fd >= 0 && old != NULL) {
        /* Only root may give a file away, and some file systems have no modes. */
        int owned = fchown(out->fd, old->st_uid, old->st_gid);
        (void)owned;
        fchmod(out->fd, old->st_mode & 0777);
    }
}

void output_open(output *out, const char *path) {
    out->is_open = true;
    if (strcmp(path, "-") == 0) {
        out->fd = STDOUT_FILENO;
        out->name = "standard output";
        return;
    }
    out->name = path;
    resolve(out, path);
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || *path == '\0')) {
        fail_to_write(path, errno);
    }
    if (names_descriptor(out->final_path) || (exists && !S_ISREG(old.st_mode))) {
        out->final_path[0] = '\0';
        out->fd = open(path, O_WRONLY | (exists && S_ISREG(old.st_mode) ? O_APPEND : 0));
    } else {
        open_replacement(out, exists ? &old : NULL);
    }
    if (out->fd < 0) {
        fail_to_write(path, errno);
    }
}

void output_write(output *out, const void *bytes, size_t size) {
    for (size_t done = 0; out->is_open && done < size;) {
        ssize_t written = write(out->fd, (const char *)bytes + done, size - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = out->fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail_to_write(out->name, errno);
        }
    }
}

static void link_temporary(output *out) {
    char unnamed[64];
    snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", out->fd);
    for (int attempt = 0; !out->has_temporary; attempt++) {
        name_temporary(out, attempt);
        out->has_temporary =
            linkat(AT_FDCWD, unnamed, AT_FDCWD, out->temporary_path, AT_SYMLINK_FOLLOW) == 0;
        if (!out->has_temporary && (errno != EEXIST || attempt == MAX_ATTEMPTS)) {
            fail_to_write(out->name, errno);
        }
    }
}

void output_commit(output *out) {
    if (!out->is_open || out->fd == STDOUT_FILENO) {
        return;
    }
    bool replaces = out->final_path[0] != '\0';
    if (replaces) {
        link_temporary(out);
    }
    /* A network file system may report a full disk only now. */
    if (close(out->fd) != 0 || (replaces && rename(out->temporary_path, out->final_path) != 0)) {
        fail_to_write(out->name, errno);
    }
    out->has_temporary = out->is_open = false;
}

void output_discard(output *out) {
    remove_temporary(out);
    out->is_open = false;
}

static bool is_same_file(const char *one, const char *other) {
    struct stat first;
    struct stat second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool output_replaces(const output *out, const char *path) {
    const char *own = out->final_path;
    if (!out->is_open || *own == '\0' || *path == '\0') {
        return false;
    }
    /* Neither need exist yet. */
    char directories[2][PATH_MAX + 1];
    snprintf(directories[0], sizeof directories[0], "%.*s.", directory_length(own), own);
    snprintf(directories[1], sizeof directories[1], "%.*s.", directory_length(path), path);
    return is_same_file(own, path) ||
           (strcmp(own + directory_length(own), path + directory_length(path)) == 0 &&
            is_same_file(directories[0], directories[1]));
}
