/* Spec files in memory. */
#ifndef COMPILER_SOURCE_H
#define COMPILER_SOURCE_H

#include "base/arena.h"
#include "bibconv.h"
#include "syntax/model.h"

enum {
    SOURCE_MAX_BYTES = 4 * 1024 * 1024
};

/* The text need not end in NUL. */
struct source {
    const char *path;
    const char *text;
    size_t length;
};

typedef struct sources {
    source *items;
    size_t count;
} sources;

/* Who is told what is wrong. These passes run inside the library too, so they never print. */
typedef struct listener {
    bibconv_spec_handler *handler;
    void *context;
} listener;

/* Adds a file, or the *.spec files of a directory. Says why before it returns false. */
bool bc_read_specs(bc_arena *memory, const char *path, sources *files, listener to);

/* The length of the byte-order mark that the file opens with, or 0. */
size_t bc_source_start(const source *file);

#endif
