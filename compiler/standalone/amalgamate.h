/* Joins C files into one: the engine's #include lines are expanded, and its prefixes replaced. */
#ifndef COMPILER_AMALGAMATE_H
#define COMPILER_AMALGAMATE_H

#include <stdio.h>

#include "syntax/source.h"

/* Zero, with the first three set, is a file with nothing in it yet. */
typedef struct amalgam {
    bc_arena *memory;
    FILE *out;
    const char *prefix; /* in lower case, without the underscore */
    names present;      /* headers that need not be expanded again */
    int depth;          /* of #if, not counting include guards */
    bool is_incomplete; /* an included file is not embedded, which has been reported */
} amalgam;

/* The embedded file that `#include "name"` means, or NULL. */
const source *find_embedded(const char *name);

/* From now on, `#include "name"` is dropped. */
void amalgam_assume(amalgam *joined, const char *name);

void amalgam_add(amalgam *joined, const char *text, size_t length);

#endif
