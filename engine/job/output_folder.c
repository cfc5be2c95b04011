#include "job/output_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "job/replace.h"

#define STAGING_NAME ".bibconv-XXXXXX"

enum {
    LONG_PATH = PATH_MAX + NAME_MAX + 2
};

/* ---- Opening ---- */

/* Returns an errno or 0. */
static int make_folders(bc_output_folder *folder) {
    char above[PATH_MAX];
    folder->existing_size = strlen(folder->path);
    for (const char *slash = folder->path; (slash = strchr(slash + 1, '/')) != NULL;) {
        size_t size = (size_t)(slash - folder->path);
        snprintf(above, sizeof above, "%.*s", (int)size, folder->path);
        if (access(above, F_OK) == 0) {
            continue;
        }
        if (mkdir(above, 0777) == 0) {
            folder->existing_size = bc_least(folder->existing_size, size - 1);
        } else if (errno != EEXIST) {
            return errno;
        }
        int error = bc_sync_folder_of(above);
        if (error != 0) {
            return error;
        }
    }
    return 0;
}

void bc_output_folder_open(bc_output_folder *folder, const char *path, bc_failure *failure) {
    if (bc_failed(failure)) {
        return;
    }
    if (snprintf(folder->staging, PATH_MAX, "%s" STAGING_NAME, path) >= PATH_MAX) {
        bc_fail_to(failure, "write", path, ENAMETOOLONG);
        return;
    }
    folder->failure = failure;
    folder->path = path;
    folder->is_pending = true;
    int error = make_folders(folder);
    sigset_t signals = bc_hold_signals();
    if (error == 0 && mkdtemp(folder->staging) == NULL) {
        error = errno;
    }
    folder->has_staging = error == 0;
    bc_release_signals(&signals);
    if (error != 0) {
        bc_fail_to(failure, "write", path, error);
    }
}

static const char *staged_path(const bc_output_folder *folder, const char *name,
                               char path[LONG_PATH]) {
    snprintf(path, LONG_PATH, "%s/%s", folder->staging, name);
    return path;
}

bool bc_output_folder_add(bc_output_folder *folder, const char *path, bc_output *out) {
    const char *name = bc_base_name(path);
    char staged[LONG_PATH];
    if (access(staged_path(folder, name, staged), F_OK) == 0) {
        return false;
    }
    bc_buffer_add_byte(&folder->files, false);
    bc_buffer_add(&folder->files, name, strlen(name) + 1);
    if (folder->files.failed) {
        bc_fail_with(folder->failure, BIBCONV_NO_MEMORY);
    }
    bc_output_open_staged(out, path, staged, folder->failure);
    return true;
}

/* ---- Finishing ---- */

/* Takes a file one step on. `entry` is its place in `files`. */
typedef void file_step(bc_output_folder *folder, bc_replacement file, uint8_t *entry);

static void for_each_file(bc_output_folder *folder, file_step *step) {
    for (size_t at = 0; at < folder->files.size && !bc_failed(folder->failure);) {
        uint8_t *entry = folder->files.bytes + at;
        const char *name = (const char *)entry + 1;
        char staged[LONG_PATH];
        char path[LONG_PATH];
        char final[PATH_MAX];
        snprintf(path, sizeof path, "%s%s", folder->path, name);
        int error = bc_follow_links(path, final);
        if (error != 0) {
            bc_fail_to(folder->failure, "write", path, error);
            return;
        }
        step(folder, (bc_replacement){staged_path(folder, name, staged), final, path, *entry != 0},
             entry);
        at += 1 + strlen(name) + 1;
    }
}

static void prepare_file(bc_output_folder *folder, bc_replacement file, uint8_t *entry) {
    int fd = open(file.temporary, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        bc_fail_to(folder->failure, "write", file.name, errno);
        return;
    }
    *entry = bc_take_attributes(fd, file.final);
    int error = bc_sync_file(fd);
    close(fd);
    if (error != 0) {
        bc_fail_to(folder->failure, "write", file.name, error);
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a file_step */
static void place_file(bc_output_folder *folder, bc_replacement file, uint8_t *entry) {
    (void)entry;
    if (!bc_replace(file, folder->failure)) {
        /* If it is still there, it is the only whole copy, and must stay. */
        folder->holds_only_copy = access(file.temporary, F_OK) == 0;
        return;
    }
    int error = strcmp(file.final, file.name) != 0 ? bc_sync_folder_of(file.final) : 0;
    if (error != 0) {
        bc_fail_to(folder->failure, "write", file.name, error);
    }
}

/* readdir() allocates, which a signal handler may not. Returns whether it removed anything. */
static bool remove_files_in(const char *path) {
    _Alignas(struct dirent64) char entries[2048];
    bool has_removed = false;
    int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    for (ssize_t size = 0; (size = getdents64(fd, entries, sizeof entries)) > 0;) {
        for (ssize_t at = 0; at < size;) {
            const struct dirent64 *entry = (const void *)(entries + at);
            has_removed |= unlinkat(fd, entry->d_name, 0) == 0;
            at += entry->d_reclen;
        }
    }
    close(fd);
    return has_removed;
}

/* Another thread may be adding a file meanwhile. */
static void remove_staging(const bc_output_folder *folder) {
    while (rmdir(folder->staging) != 0 && remove_files_in(folder->staging)) {
    }
}

void bc_output_folder_commit(bc_output_folder *folder) {
    if (folder->path == NULL) {
        return;
    }
    for_each_file(folder, prepare_file);
    sigset_t signals = bc_hold_signals();
    if (!bc_failed(folder->failure) && atomic_exchange(&folder->has_staging, false)) {
        for_each_file(folder, place_file);
        if (!folder->holds_only_copy) {
            remove_staging(folder);
        }
        folder->is_pending = bc_failed(folder->failure);
    }
    bc_release_signals(&signals);
    int error = folder->is_pending ? 0 : bc_sync_folder_of(folder->path);
    if (error != 0) {
        bc_fail_to(folder->failure, "write", folder->path, error);
    }
}

void bc_output_folder_remove_temporary(bc_output_folder *folder) {
    if (atomic_exchange(&folder->has_staging, false)) {
        remove_staging(folder);
    }
}

/* Only those that are empty go. */
static void remove_made_folders(const bc_output_folder *folder) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", folder->path);
    for (char *slash = NULL; (slash = strrchr(path + folder->existing_size, '/')) != NULL;) {
        *slash = '\0';
        rmdir(path);
    }
}

void bc_output_folder_close(bc_output_folder *folder) {
    bc_output_folder_remove_temporary(folder);
    if (folder->is_pending) {
        remove_made_folders(folder);
    }
    bc_buffer_free(&folder->files);
}
