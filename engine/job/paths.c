#include "job/paths.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40
};

static bc_file_id id_of(const struct stat *status) {
    return S_ISREG(status->st_mode) ? (bc_file_id){true, status->st_dev, status->st_ino}
                                    : (bc_file_id){0};
}

bc_file_id bc_id_of_path(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? id_of(&status) : (bc_file_id){0};
}

bc_file_id bc_id_of_descriptor(int fd) {
    struct stat status;
    return fstat(fd, &status) == 0 ? id_of(&status) : (bc_file_id){0};
}

bc_file_id bc_id_of_input(const char *path) {
    return strcmp(path, "-") == 0 ? bc_id_of_descriptor(STDIN_FILENO) : bc_id_of_path(path);
}

const char *bc_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

const char *bc_folder_of(const char *path, char folder[PATH_MAX + 1]) {
    snprintf(folder, PATH_MAX + 1, "%.*s.", (int)(bc_base_name(path) - path), path);
    return folder;
}

bool bc_is_same_name(const char *one, const char *other) {
    char folder[PATH_MAX + 1];
    struct stat first;
    struct stat second;
    return strcmp(bc_base_name(one), bc_base_name(other)) == 0 &&
           stat(bc_folder_of(one, folder), &first) == 0 &&
           stat(bc_folder_of(other, folder), &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool bc_names_descriptor(const char *path) {
    return strncmp(path, "/proc/", 6) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
}

int bc_own_descriptor(const char *path) {
    char by_number[32];
    snprintf(by_number, sizeof by_number, "/proc/%ld/fd/", (long)getpid());
    const char *const folders[] = {"/dev/fd/", "/proc/self/fd/", "/proc/thread-self/fd/",
                                   by_number};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        size_t size = strlen(folders[i]);
        if (strncmp(path, folders[i], size) == 0 && path[size] >= '0' && path[size] <= '9') {
            char *end = NULL;
            long fd = strtol(path + size, &end, 10);
            return *end == '\0' && fd <= INT_MAX ? (int)fd : -1;
        }
    }
    return -1;
}

int bc_follow_links(const char *path, char resolved[PATH_MAX]) {
    if (snprintf(resolved, PATH_MAX, "%s", path) >= PATH_MAX) {
        return ENAMETOOLONG;
    }
    char target[PATH_MAX];
    ssize_t size = 0;
    for (int links = 0;
         !bc_names_descriptor(resolved) && (size = readlink(resolved, target, sizeof target)) > 0;
         links++) {
        size_t kept = target[0] == '/' ? 0 : (size_t)(bc_base_name(resolved) - resolved);
        if (links == MAX_LINKS || kept + (size_t)size >= PATH_MAX) {
            return links == MAX_LINKS ? ELOOP : ENAMETOOLONG;
        }
        memcpy(resolved + kept, target, (size_t)size);
        resolved[kept + (size_t)size] = '\0';
    }
    return 0;
}
