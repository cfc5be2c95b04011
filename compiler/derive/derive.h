/* The third pass: from a checked model to the engine's own structs, which are ready to convert
 * with. The library uses them as they are, and the emit pass writes them as C. */
#ifndef COMPILER_DERIVE_H
#define COMPILER_DERIVE_H

#include "syntax/model.h"
#include "tables/registry.h"

/* Code pages come after the other sets and encodings. The result lives in `memory`, and shares the
 * model's strings. */
bibconv_registry bc_derive(bc_arena *memory, const model *specs);

#endif
