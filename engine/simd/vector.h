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
 * takes & | ^ ~. */
#ifndef BC_VECTOR_H
#define BC_VECTOR_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "simd/isa.h"

#define vec VEC_NAME(vec)
#define lanes VEC_NAME(lanes)

#define vec_load VEC_NAME(vec_load)           /* (bytes), at any alignment */
#define vec_load_part VEC_NAME(vec_load_part) /* (bytes, count < VEC_WIDTH); the rest is zero */
#define vec_store VEC_NAME(vec_store)         /* (bytes, v) */
#define vec_splat VEC_NAME(vec_splat)         /* (byte) */
#define vec_equal VEC_NAME(vec_equal)         /* (a, b) */
#define vec_below VEC_NAME(vec_below)         /* (a, b): a < b, unsigned */
#define vec_high VEC_NAME(vec_high)           /* (v): bit 7 is set */
#define vec_shares VEC_NAME(vec_shares)       /* (a, b): a & b is not zero */
#define vec_select VEC_NAME(vec_select)       /* (lanes, if_true, if_false) */
#define vec_lookup16 VEC_NAME(vec_lookup16)   /* (table, v): table[v], for v < 16 */
#define vec_lookup64 VEC_NAME(vec_lookup64)   /* (table, v): table[v & 63] */
#define vec_lookup128 VEC_NAME(vec_lookup128) /* (table, v): table[v & 127] */
#define lanes_bits VEC_NAME(lanes_bits)       /* (lanes): a uint64_t, bit 0 for the first byte */
#define lanes_any VEC_NAME(lanes_any)         /* (lanes) */

#define vec_is(v, byte) vec_equal(v, vec_splat(byte))

#endif
