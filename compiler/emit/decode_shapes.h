/* Which decoding kernels are built for some encodings. */
#ifndef COMPILER_EMIT_DECODE_SHAPES_H
#define COMPILER_EMIT_DECODE_SHAPES_H

#include "tables/decode_shape.h"
#include "tables/encoding.h"

typedef struct set_pair {
    const bc_set *left, *right;
} set_pair;

enum {
    MAX_SET_PAIRS = BC_PLACES
};

/* The single-byte sets that are in the two halves at once in the text that an encoder of the
 * encoding writes, the initial ones first. Returns how many pairs there are. */
size_t list_set_pairs(const bc_encoding *encoding, set_pair pairs[MAX_SET_PAIRS]);

/* A bit for the shape of each such pair. `encodings` end with NULL. */
uint64_t decode_shapes_of(const bc_encoding *const *encodings);

/* The one of `built` that serves `shape` with the least work; BC_DECODE_SHAPE_COUNT if none does.
 */
unsigned nearest_decode_shape(uint64_t built, unsigned shape);

#endif
