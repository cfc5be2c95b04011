/* The third pass: resolves names and proves that the tables will be right. */
#ifndef COMPILER_CHECK_H
#define COMPILER_CHECK_H

#include "syntax/syntax.h"

enum {
    CHECK_MAX_ENCODINGS = 120
};

/* Fills `specs`, which the later passes may read only if nothing was added to `found`. */
void check_syntax(syntax *tree, model *specs, mistakes *found);

/* Parses and checks. Prints every mistake to `messages`, and then returns false. The model points
 * into `files`, and lives in `memory`. */
bool load_specs(arena *memory, const source *files, size_t count, FILE *messages, model *specs);

#endif
