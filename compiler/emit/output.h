/* Writing files. Each function says what went wrong before it returns false. */
#ifndef COMPILER_OUTPUT_H
#define COMPILER_OUTPUT_H

#include <stdio.h>

#include "base/arena.h"

/* Makes the directory, and its parents, unless they exist. */
bool make_directory(bc_arena *memory, const char *path);

/* A file that appears under its name only when it is complete. */
typedef struct output {
    FILE *stream;
    const char *path;
    const char *temporary;
    bool keeps_time; /* if set, a file that would not change is left alone, and so not rebuilt */
} output;

bool open_output(bc_arena *memory, const char *path, output *file);
bool close_output(output *file);

/* Prints `path` and the reason in errno, and returns false. */
bool report_errno(const char *path);

#endif
