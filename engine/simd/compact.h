/* The vector operations whose result varies in length. Each may write past the end that it returns,
 * by up to two vectors.
 *
 * vec_store_kept(out, v, bits)           the bytes of v whose bit is set
 * vec_store_pairs(out, first, second)    each byte of `first`, then that of `second` unless zero
 * vec_store_triples(out, a, b, c)        likewise for three; no byte of `a` is zero
 * store_positions(out, bits, start)      start + the index of each set bit, of which half at most
 *
 * vec_lookup96(table, steps, v, half) is table[v & 127] for the bytes of one half, 0 or 0x80. The
 * table's first 32 entries are zero or unused; `steps` is the same as bc_planes describes. */
#ifndef BC_COMPACT_H
#define BC_COMPACT_H

#include "simd/vector.h"
#include "simd/views.h"

/* Shuffles for instruction sets that cannot compress a vector, by a mask of eight bits. */
BC_DATA const uint8_t bc_keep_shuffles[256][8];   /* the bytes whose bit is set */
BC_DATA const uint8_t bc_widen_shuffles[256][16]; /* every even byte, and those odd ones */

#define vec_store_kept VEC_NAME(vec_store_kept)
#define vec_store_pairs VEC_NAME(vec_store_pairs)
#define vec_store_triples VEC_NAME(vec_store_triples)
#define store_positions VEC_NAME(store_positions)
#define vec_lookup96 VEC_NAME(vec_lookup96)

#define BC_FIRST_BIT(bits) ((size_t)__builtin_ctzll(bits))
#define BC_BIT_COUNT(bits) ((size_t)__builtin_popcountll(bits))

#endif
