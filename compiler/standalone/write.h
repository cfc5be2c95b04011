/* One encoding as one .c and one .h, made of the library's own source. */
#ifndef COMPILER_STANDALONE_WRITE_H
#define COMPILER_STANDALONE_WRITE_H

#include "tables/registry.h"

/* `name` as it appears in file names and identifiers. If it cannot be one, says so and gives NULL.
 */
const char *standalone_prefix(bc_arena *memory, const char *name);

/* `encoding` is one of those of `tables`. Says what went wrong before it returns false. */
bool write_standalone(bc_arena *memory, const char *directory, const char *prefix,
                      const bibconv_registry *tables, const bc_encoding *encoding);

#endif
