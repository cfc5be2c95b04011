#include "syntax/source.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t bc_source_start(const source *file) {
    return file->length >= 3 && memcmp(file->text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

static bool report_path(bc_arena *memory, listener to, const char *path, const char *reason) {
    to.handler(to.context, BIBCONV_IO_ERROR, bc_arena_format(memory, "%s: %s", path, reason));
    return false;
}

static bool report_error(bc_arena *memory, listener to, const char *path, int error) {
    if (error == ENOMEM) {
        bc_arena_fail(memory);
    }
    return report_path(memory, to, path, strerror(error));
}

/* Reads one byte more than a spec may have, so that the parser can tell that it is too long.
 * Returns an errno value, or 0. */
static int read_text(bc_arena *memory, FILE *in, source *file) {
    char *buffer = malloc(SOURCE_MAX_BYTES + 1);
    if (buffer == NULL) {
        return ENOMEM;
    }
    file->length = fread(buffer, 1, SOURCE_MAX_BYTES + 1, in);
    int error = ferror(in) ? errno : 0;
    char *text = bc_arena_try_alloc(memory, file->length, 1);
    file->text = text != NULL ? memcpy(text, buffer, file->length) : NULL;
    free(buffer);
    return text != NULL ? error : ENOMEM;
}

static bool read_file(bc_arena *memory, const char *path, sources *files, listener to) {
    FILE *in = fopen(path, "rbe");
    if (in == NULL) {
        return report_error(memory, to, path, errno);
    }
    source file = {.path = path};
    int error = read_text(memory, in, &file);
    fclose(in);
    if (error != 0) {
        return report_error(memory, to, path, error);
    }
    *BC_ARENA_PUSH(memory, files->items, files->count) = file;
    return true;
}

static int is_spec(const struct dirent *entry) {
    const char *suffix = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && suffix != NULL && strcmp(suffix, ".spec") == 0;
}

/* Moves what scandir() gave into the arena, which may abandon the work at any later step. */
static struct dirent *keep_entries(bc_arena *memory, struct dirent **entries, size_t count) {
    struct dirent *kept = bc_arena_try_alloc(memory, count, sizeof *kept);
    for (size_t i = 0; i < count; i++) {
        if (kept != NULL) {
            snprintf(kept[i].d_name, sizeof kept[i].d_name, "%s", entries[i]->d_name);
        }
        free(entries[i]);
    }
    free(entries);
    if (kept == NULL) {
        bc_arena_fail(memory);
    }
    return kept;
}

bool bc_read_specs(bc_arena *memory, const char *path, sources *files, listener to) {
    struct dirent **entries;
    int count = scandir(path, &entries, is_spec, alphasort);
    if (count < 0) {
        return errno == ENOTDIR ? read_file(memory, path, files, to)
                                : report_error(memory, to, path, errno);
    }
    const struct dirent *kept = keep_entries(memory, entries, (size_t)count);
    bool is_read = count > 0 || report_path(memory, to, path, "no .spec files in this directory");
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        const char *file = bc_arena_format(memory, "%s%s%s", path, slash, kept[i].d_name);
        is_read &= read_file(memory, file, files, to);
    }
    return is_read;
}
