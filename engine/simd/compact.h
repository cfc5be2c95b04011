/* The vector operations whose result varies in length. Each may write past the end that it returns,
 * by up to two vectors.
 *
 * vec_store_kept(out, v, bits)           the bytes of v whose bit is set
 * vec_store_pairs(out, first, second)    each byte of `first`, then that of `second` unless zero
 * vec_store_triples(out, a, b, c)        likewise for three; no byte of `a` is zero
 * store_positions(out, bits, start)      start + the index of each set bit, of which half at most
 *
 * And those that only decoding needs:
 *
 * vec_lookup_half(table, steps, v, half, from)
 *     table[v & 127] for the bytes of one half, 0 or 0x80, and zero for the others. The entries
 *     before `from`, a multiple of 16, are zero. `steps` is as in bc_plane.
 * vec_store_widened(out, first, second, where)
 *     as vec_store_pairs, with the bytes of `second` that the lanes choose. None of those is zero.
 * vec_load_row(table)                    16 bytes, for vec_lookup_row
 * vec_lookup_row(row, v)                 as vec_lookup_low
 * vec_lookup_low32(table, v)             table[v & 31], or 0 if v > 127
 * vec_pick(v, if_high, if_low)           by bit 7 of v
 * vec_add_saturated(a, b)                a + b, or FF if that is more
 * lanes_of_bits(bits)                   the inverse of lanes_bits
 * vec_ahead(v, next, count)              the vector that begins 1 to 3 bytes after v
 * vec_behind(previous, v, count)         and before it */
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
#define vec_lookup_half VEC_NAME(vec_lookup_half)
#define vec_store_widened VEC_NAME(vec_store_widened)
#define vec_load_row VEC_NAME(vec_load_row)
#define vec_lookup_row VEC_NAME(vec_lookup_row)
#define vec_lookup_low32 VEC_NAME(vec_lookup_low32)
#define vec_pick VEC_NAME(vec_pick)
#define vec_add_saturated VEC_NAME(vec_add_saturated)
#define lanes_of_bits VEC_NAME(lanes_of_bits)
#define vec_ahead VEC_NAME(vec_ahead)
#define vec_behind VEC_NAME(vec_behind)

/* The initializer of a vector that has this in every byte. */
#define VEC_OF(byte)                                                                               \
    { VEC_PASTE(VEC_TIMES_, VEC_WIDTH)(byte) }
#define VEC_PASTE(a, b) VEC_PASTE_NOW(a, b)
#define VEC_PASTE_NOW(a, b) a##b
#define VEC_TIMES_16(b) b, b, b, b, b, b, b, b, b, b, b, b, b, b, b, b
#define VEC_TIMES_32(b) VEC_TIMES_16(b), VEC_TIMES_16(b)
#define VEC_TIMES_64(b) VEC_TIMES_32(b), VEC_TIMES_32(b)

#define BC_FIRST_BIT(bits) ((size_t)__builtin_ctzll(bits))
#define BC_BIT_COUNT(bits) ((size_t)__builtin_popcountll(bits))

#endif
