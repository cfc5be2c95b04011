/* The operations of vector.h for AVX-512 with VBMI2. */
#ifndef BC_VECTOR_AVX512_H
#define BC_VECTOR_AVX512_H

#include <immintrin.h>

#include "simd/vector.h"

typedef uint8_t vec __attribute__((vector_size(64)));
typedef uint16_t vec16 __attribute__((vector_size(64)));
typedef uint32_t vec32 __attribute__((vector_size(64)));
typedef __mmask64 lanes;

BC_INLINE VEC_TARGET vec vec_load(const uint8_t *bytes) {
    return (vec)_mm512_loadu_si512(bytes);
}

BC_INLINE VEC_TARGET vec vec_load_part(const uint8_t *bytes, size_t count) {
    return (vec)_mm512_maskz_loadu_epi8(_bzhi_u64(~0ULL, (unsigned)count), bytes);
}

BC_INLINE VEC_TARGET void vec_load_thirds(const uint8_t *bytes, vec32 thirds[3]) {
    const vec32 places = {0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39, 42, 45};
#pragma GCC unroll 3
    for (uint32_t i = 0; i < 3; i++) {
        __m512i index = (__m512i)(places + i);
        __m512i early = _mm512_permutex2var_epi32((__m512i)vec_load(bytes), index,
                                                  (__m512i)vec_load(bytes + 64));
        __mmask16 is_late = i < 2 ? 0xF800 : 0xFC00;
        thirds[i] = (vec32)_mm512_mask_permutexvar_epi32(early, is_late, index,
                                                         (__m512i)vec_load(bytes + 128));
    }
}

BC_INLINE VEC_TARGET vec32 vec_follow(vec32 earlier, vec32 v) {
    return (vec32)_mm512_alignr_epi32((__m512i)v, (__m512i)earlier, 15);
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

BC_INLINE VEC_TARGET vec vec_least(vec a, vec b) {
    return (vec)_mm512_min_epu8((__m512i)a, (__m512i)b);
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

BC_INLINE VEC_TARGET vec vec_lookup_low(const uint8_t *table, vec v) {
    return vec_lookup16(table, v);
}

BC_INLINE VEC_TARGET vec vec_shuffle(vec v, vec places) {
    return (vec)_mm512_permutexvar_epi8((__m512i)places, (__m512i)v);
}

BC_INLINE VEC_TARGET vec vec_lookup64(const uint8_t *table, vec v) {
    return vec_shuffle(vec_load(table), v);
}

BC_INLINE VEC_TARGET vec vec_lookup128(const uint8_t *table, vec v) {
    return (vec)_mm512_permutex2var_epi8((__m512i)vec_load(table), (__m512i)v,
                                         (__m512i)vec_load(table + 64));
}

/* The bytes whose bit is set, and then rubbish. The form that fills with zeros waits on Zen 4 and 5
 * for whatever its register held before, which chains each round of a loop to the last. */
BC_INLINE VEC_TARGET __m512i compress_avx512(vec v, uint64_t bits) {
    return _mm512_mask_compress_epi8((__m512i)v, bits, (__m512i)v);
}

BC_INLINE VEC_TARGET void vec_store_places(uint32_t *out, uint64_t bits, uint32_t start) {
    __m512i places = compress_avx512(vec_load(bc_lane_numbers), bits);
    const uint32_t *end = out + __builtin_popcountll(bits);
    do {
        vec32 wide = (vec32)_mm512_cvtepu8_epi32(_mm512_castsi512_si128(places));
        _mm512_storeu_si512(out, (__m512i)(wide + start));
        places = _mm512_alignr_epi32(places, places, 4);
        out += 16;
    } while (BC_UNLIKELY(out < end));
}

BC_INLINE VEC_TARGET uint64_t lanes_bits(lanes where) {
    return where;
}

BC_INLINE VEC_TARGET bool lanes_any(lanes where) {
    return where != 0;
}

#endif
