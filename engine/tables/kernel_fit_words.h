/* The choice that kernel_fit.c made for an encoding, for people to read. */
#ifndef BC_KERNEL_FIT_WORDS_H
#define BC_KERNEL_FIT_WORDS_H

#include "base/arena.h"
#include "tables/encoding.h"

/* One line with no newline, as "SHAPE: REASON; REASON...". An encoding without `sequences` must
 * have its encoder_tables. */
const char *bc_describe_encoder_shape(bc_arena *memory, const bc_encoding *encoding);

#endif
