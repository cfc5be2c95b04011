/* One vocabulary of byte-vector operations for every instruction set.
 *
 * A kernel is written once, as a template, and included once for each instruction set:
 *
 *     #if BC_HAS_X86
 *     #include "simd/use_avx2.h"
 *     #include "simd/my_template.h"
 *     #include "simd/use_avx512.h"
 *     #include "simd/my_template.h"
 *     #elif BC_HAS_NEON
 *     #include "simd/use_neon.h"
 *     #include "simd/my_template.h"
 *     #endif
 *
 * The use_ header defines VEC_WIDTH (bytes in a vector), VEC_TARGET (the attribute that each
 * function needs) and VEC_NAME(f), which gives f_avx2 and so on.
 *
 * `vec` holds bytes and takes C's + - & | ^ ~ << >>. `lanes` holds a truth value for each byte and
 * takes & | ^ ~. `vec16` and `vec32` are the same bits as wider numbers, and take * as well. */
#ifndef BC_VECTOR_H
#define BC_VECTOR_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "simd/isa.h"

#define vec VEC_NAME(vec)
#define lanes VEC_NAME(lanes)
#define vec16 VEC_NAME(vec16)
#define vec32 VEC_NAME(vec32)

#define vec_load VEC_NAME(vec_load)           /* (bytes), at any alignment */
#define vec_load_part VEC_NAME(vec_load_part) /* (bytes, count < VEC_WIDTH); the rest is zero */
/* (bytes, vec32 thirds[3]): deals the numbers of three vectors out in turn */
#define vec_load_thirds VEC_NAME(vec_load_thirds)
/* (earlier, v), of vec32: v moved up one place, behind the last number of `earlier` */
#define vec_follow VEC_NAME(vec_follow)
#define vec_store VEC_NAME(vec_store)           /* (bytes, v) */
#define vec_splat VEC_NAME(vec_splat)           /* (byte) */
#define vec_equal VEC_NAME(vec_equal)           /* (a, b) */
#define vec_below VEC_NAME(vec_below)           /* (a, b): a < b, unsigned */
#define vec_least VEC_NAME(vec_least)           /* (a, b), unsigned */
#define vec_high VEC_NAME(vec_high)             /* (v): bit 7 is set */
#define vec_shares VEC_NAME(vec_shares)         /* (a, b): a & b is not zero */
#define vec_select VEC_NAME(vec_select)         /* (lanes, if_true, if_false) */
#define vec_lookup16 VEC_NAME(vec_lookup16)     /* (table, v): table[v], for v < 16 */
#define vec_lookup_low VEC_NAME(vec_lookup_low) /* (table, v): table[v & 15], or 0 if v > 127 */
#define vec_lookup64 VEC_NAME(vec_lookup64)     /* (table, v): table[v & 63] */
#define vec_lookup128 VEC_NAME(vec_lookup128)   /* (table, v): table[v & 127] */
#define vec_shuffle VEC_NAME(vec_shuffle)       /* (v, places): v[places]; only for 64 bytes */
#define lanes_bits VEC_NAME(lanes_bits)         /* (lanes): a uint64_t, bit 0 for the first byte */
#define lanes_any VEC_NAME(lanes_any)           /* (lanes) */

/* Only for 64 bytes. (out, bits, start): start + the index of each set bit, and up to 16 more. */
#define vec_store_places VEC_NAME(vec_store_places)

#define vec_is(v, byte) vec_equal(v, vec_splat(byte))

static const uint8_t bc_lane_numbers[64] = {
    0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
    22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43,
    44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63};

#endif
