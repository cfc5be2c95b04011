/* One encoding as one .c and one .h, made of the library's own source. */
#ifndef COMPILER_STANDALONE_H
#define COMPILER_STANDALONE_H

#include "syntax/arena.h"
#include "syntax/model.h"

/* `name` as it appears in file names and identifiers; NULL if it cannot be one. */
const char *standalone_prefix(arena *memory, const char *name);

/* `specs` holds one encoding. Says what went wrong before it returns false. */
bool write_standalone(arena *memory, const char *directory, const char *prefix, const model *specs);

#endif
