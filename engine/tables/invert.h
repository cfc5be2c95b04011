/* From the sets of an encoding, which go from codes to characters, to its repertoire. */
#ifndef BC_INVERT_H
#define BC_INVERT_H

#include "base/arena.h"
#include "tables/repertoire.h"

/* Every character that may matter to a fast path lies in a page of the result: ASCII, and the
 * second character of each composition, have one even if they have no mapping. */
bc_repertoire bc_invert_sets(bc_arena *memory, const bc_encoding *encoding);

#endif
