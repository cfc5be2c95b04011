#include "files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool report_errno(const char *path) {
    fprintf(stderr, "bibconv-gen: %s: %s\n", path, strerror(errno));
    return false;
}

/* Reads one byte more than a spec may have, so that the parser can tell that it is too long. */
static bool read_file(arena *memory, const char *path, sources *files) {
    FILE *in = fopen(path, "rb");
    if (in == NULL) {
        return report_errno(path);
    }
    char *text = arena_alloc(memory, SOURCE_MAX_BYTES + 1, 1);
    size_t length = fread(text, 1, SOURCE_MAX_BYTES + 1, in);
    bool is_read = !ferror(in) || report_errno(path);
    fclose(in);
    *ARENA_PUSH(memory, files->items, files->count) = (source){path, text, length};
    return is_read;
}

static int is_spec(const struct dirent *entry) {
    const char *suffix = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && suffix != NULL && strcmp(suffix, ".spec") == 0;
}

bool read_specs(arena *memory, const char *path, sources *files) {
    struct dirent **entries;
    int count = scandir(path, &entries, is_spec, alphasort);
    if (count < 0) {
        return errno == ENOTDIR ? read_file(memory, path, files) : report_errno(path);
    }
    bool is_read = count > 0;
    if (count == 0) {
        fprintf(stderr, "bibconv-gen: %s: no .spec files in this directory\n", path);
    }
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        const char *file = arena_format(memory, "%s%s%s", path, slash, entries[i]->d_name);
        is_read &= read_file(memory, file, files);
        free(entries[i]);
    }
    free(entries);
    return is_read;
}

bool make_directory(arena *memory, const char *path) {
    char *parent = arena_format(memory, "%s/", path);
    for (char *slash = strchr(parent + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(parent, 0777) != 0 && errno != EEXIST) {
            return report_errno(parent);
        }
        *slash = '/';
    }
    return true;
}

bool open_output(arena *memory, const char *path, output *file) {
    *file = (output){.path = path};
    file->temporary = arena_format(memory, "%s.%ld.tmp", path, (long)getpid());
    file->stream = fopen(file->temporary, "w");
    return file->stream != NULL || report_errno(path);
}

static bool have_same_bytes(const char *one, const char *other) {
    FILE *files[] = {fopen(one, "rb"), fopen(other, "rb")};
    bool same = files[0] != NULL && files[1] != NULL;
    for (size_t size = 1; same && size > 0;) {
        char blocks[2][4096];
        size = fread(blocks[0], 1, sizeof blocks[0], files[0]);
        same = fread(blocks[1], 1, sizeof blocks[1], files[1]) == size &&
               memcmp(blocks[0], blocks[1], size) == 0;
    }
    for (size_t i = 0; i < 2; i++) {
        if (files[i] != NULL) {
            fclose(files[i]);
        }
    }
    return same;
}

bool close_output(output *file) {
    bool is_written = !ferror(file->stream);
    is_written &= fclose(file->stream) == 0;
    if (is_written && file->keeps_time && have_same_bytes(file->temporary, file->path)) {
        return remove(file->temporary) == 0 || report_errno(file->temporary);
    }
    if (is_written && rename(file->temporary, file->path) == 0) {
        return true;
    }
    report_errno(file->path);
    remove(file->temporary);
    return false;
}
