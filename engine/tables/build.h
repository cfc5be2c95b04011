/* The one routine that builds an encoding's lookup tables from its sets. bibconv-gen runs it for
 * built-in encodings, the loader for a user's, and a converter for a combination of sets. */
#ifndef BC_BUILD_H
#define BC_BUILD_H

#include "base/arena.h"
#include "tables/encoder_tables.h"

/* The result lives in `memory`, and points into the sets but not into `encoding`. */
const bc_encoder_tables *bc_build_encoder_tables(bc_arena *memory, const bc_encoding *encoding);

#endif
