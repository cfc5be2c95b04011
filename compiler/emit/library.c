#include "emit/library.h"

#include <string.h>

#include "emit/emit.h"
#include "emit/output.h"

static void write_make_path(FILE *out, const char *path) {
    for (; *path != '\0'; path++) {
        if (strchr(" #$", *path) != NULL) {
            fputc(*path == '$' ? '$' : '\\', out);
        }
        fputc(*path, out);
    }
}

/* The arguments are listed too, since adding a spec changes only its directory. */
bool write_depfile(bc_arena *memory, const char *path, const char *directory, char **arguments,
                   sources files) {
    output file;
    if (!open_output(memory, path, &file)) {
        return false;
    }
    write_make_path(file.stream, bc_arena_format(memory, "%s/tables.c", directory));
    fputc(':', file.stream);
    for (; *arguments != NULL; arguments++) {
        fputc(' ', file.stream);
        write_make_path(file.stream, *arguments);
    }
    for (size_t i = 0; i < files.count; i++) {
        fputs(" \\\n  ", file.stream);
        write_make_path(file.stream, files.items[i].path);
    }
    fputc('\n', file.stream);
    return close_output(&file);
}

bool write_library(bc_arena *memory, const char *directory, const bibconv_registry *tables) {
    static const struct {
        const char *name;
        void (*emit)(FILE *out, const bibconv_registry *tables);
    } parts[] = {{"tables.c", emit_tables},
                 {"scanners.re", emit_scanners},
                 {"charts.c", emit_charts},
                 {"decode_shapes.h", emit_decode_shapes}};
    if (!make_directory(memory, directory)) {
        return false;
    }
    for (size_t i = 0; i < BC_COUNT(parts); i++) {
        output file;
        if (!open_output(memory, bc_arena_format(memory, "%s/%s", directory, parts[i].name),
                         &file)) {
            return false;
        }
        file.keeps_time = true;
        parts[i].emit(file.stream, tables);
        if (!close_output(&file)) {
            return false;
        }
    }
    return true;
}
