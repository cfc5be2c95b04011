/* Spec files in memory, and the mistakes found in them. */
#ifndef COMPILER_SOURCE_H
#define COMPILER_SOURCE_H

#include <stdio.h>

#include "syntax/arena.h"
#include "syntax/model.h"

enum {
    SOURCE_MAX_BYTES = 4 * 1024 * 1024,
    MISTAKES_SHOWN = 50
};

/* The text need not end in NUL. */
struct source {
    const char *path;
    const char *text;
    size_t length;
};

typedef struct mistake {
    location where;
    const char *message;
} mistake;

/* Zero, with `memory` set, is an empty list. */
typedef struct mistakes {
    arena *memory;
    size_t count; /* those not kept included */
    mistake kept[MISTAKES_SHOWN];
} mistakes;

__attribute__((format(printf, 3, 4))) void complain(mistakes *found, location where,
                                                    const char *format, ...);

/* For a mistake that involves two places: the message is followed by where the other is. */
__attribute__((format(printf, 4, 5))) void complain_twice(mistakes *found, location where,
                                                          location other, const char *format, ...);

/* Reports that `given` is no known `what`, and suggests the nearest of `known`, if one is near. */
void complain_unknown(mistakes *found, location where, const char *what, const char *given,
                      names known);

/* Prints them in order of file and line, each with its line and a caret. */
void print_mistakes(FILE *out, mistakes *found);

/* The length of the byte-order mark that the file opens with, or 0. */
size_t source_start(const source *file);

#endif
