/* The operations of vector.h for AVX-512 with VBMI2. */
#ifndef BC_VECTOR_AVX512_H
#define BC_VECTOR_AVX512_H

#include <immintrin.h>

#include "simd/vector.h"

typedef uint8_t vec __attribute__((vector_size(64)));
typedef __mmask64 lanes;

BC_INLINE VEC_TARGET vec vec_load(const uint8_t *bytes) {
    return (vec)_mm512_loadu_si512(bytes);
}

BC_INLINE VEC_TARGET vec vec_load_part(const uint8_t *bytes, size_t count) {
    return (vec)_mm512_maskz_loadu_epi8(_bzhi_u64(~0ULL, (unsigned)count), bytes);
}

BC_INLINE VEC_TARGET void vec_store(uint8_t *bytes, vec v) {
    _mm512_storeu_si512(bytes, (__m512i)v);
}

BC_INLINE VEC_TARGET vec vec_splat(uint8_t byte) {
    return (vec)_mm512_set1_epi8((char)byte);
}

BC_INLINE VEC_TARGET lanes vec_equal(vec a, vec b) {
    return _mm512_cmpeq_epi8_mask((__m512i)a, (__m512i)b);
}

BC_INLINE VEC_TARGET lanes vec_below(vec a, vec b) {
    return _mm512_cmplt_epu8_mask((__m512i)a, (__m512i)b);
}

BC_INLINE VEC_TARGET lanes vec_high(vec v) {
    return _mm512_movepi8_mask((__m512i)v);
}

BC_INLINE VEC_TARGET lanes vec_shares(vec a, vec b) {
    return _mm512_test_epi8_mask((__m512i)a, (__m512i)b);
}

BC_INLINE VEC_TARGET vec vec_select(lanes where, vec if_true, vec if_false) {
    return (vec)_mm512_mask_blend_epi8(where, (__m512i)if_false, (__m512i)if_true);
}

BC_INLINE VEC_TARGET vec vec_lookup16(const uint8_t *table, vec v) {
    __m512i row = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table));
    return (vec)_mm512_shuffle_epi8(row, (__m512i)v);
}

BC_INLINE VEC_TARGET vec vec_lookup64(const uint8_t *table, vec v) {
    return (vec)_mm512_permutexvar_epi8((__m512i)v, (__m512i)vec_load(table));
}

BC_INLINE VEC_TARGET vec vec_lookup128(const uint8_t *table, vec v) {
    return (vec)_mm512_permutex2var_epi8((__m512i)vec_load(table), (__m512i)v,
                                         (__m512i)vec_load(table + 64));
}

BC_INLINE VEC_TARGET uint64_t lanes_bits(lanes where) {
    return where;
}

BC_INLINE VEC_TARGET bool lanes_any(lanes where) {
    return where != 0;
}

#endif
