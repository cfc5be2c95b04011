/* The files that libbibconv's built-in tables are compiled from. */
#ifndef COMPILER_LIBRARY_H
#define COMPILER_LIBRARY_H

#include "syntax/source.h"
#include "tables/registry.h"

/* Each says what went wrong before it returns false. */
bool write_library(bc_arena *memory, const char *directory, const bibconv_registry *tables);

/* Tells Ninja or make what those files depend on. `arguments` end with NULL. */
bool write_depfile(bc_arena *memory, const char *path, const char *directory, char **arguments,
                   sources files);

#endif
