/* The operations of vector.h for AVX2. */
#ifndef BC_VECTOR_AVX2_H
#define BC_VECTOR_AVX2_H

#include <immintrin.h>

#include "simd/vector.h"

typedef uint8_t vec __attribute__((vector_size(32)));
typedef uint16_t vec16 __attribute__((vector_size(32)));
typedef uint32_t vec32 __attribute__((vector_size(32)));
typedef int8_t lanes __attribute__((vector_size(32))); /* only bit 7 of each byte counts */

BC_INLINE VEC_TARGET vec vec_load(const uint8_t *bytes) {
    return (vec)_mm256_loadu_si256((const __m256i *)bytes);
}

/* A masked load takes whole words. The odd bytes come from the last four, which overlap them. */
BC_INLINE VEC_TARGET vec vec_load_part(const uint8_t *bytes, size_t count) {
    uint32_t odd = 0;
    if (count >= sizeof odd) {
        memcpy(&odd, bytes + count - sizeof odd, sizeof odd);
        odd = (uint32_t)((uint64_t)odd >> (32 - 8 * (count % 4)));
    } else {
        for (size_t i = 0; i < count; i++) {
            odd |= (uint32_t)bytes[i] << 8 * i;
        }
    }
    __m256i index = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    __m256i words = _mm256_set1_epi32((int)(count / 4));
    __m256i whole = _mm256_maskload_epi32((const int *)bytes, _mm256_cmpgt_epi32(words, index));
    return (vec)(whole | (_mm256_set1_epi32((int)odd) & _mm256_cmpeq_epi32(words, index)));
}

/* The numbers of a third are all in different places of their vectors, so blends collect them. */
BC_INLINE VEC_TARGET void vec_load_thirds(const uint8_t *bytes, vec32 thirds[3]) {
    const vec32 places = {0, 3, 6, 9, 12, 15, 18, 21};
    __m256i a = (__m256i)vec_load(bytes);
    __m256i b = (__m256i)vec_load(bytes + 32);
    __m256i c = (__m256i)vec_load(bytes + 64);
    const __m256i mixed[] = {_mm256_blend_epi32(_mm256_blend_epi32(a, b, 0x92), c, 0x24),
                             _mm256_blend_epi32(_mm256_blend_epi32(a, b, 0x24), c, 0x49),
                             _mm256_blend_epi32(_mm256_blend_epi32(a, b, 0x49), c, 0x92)};
#pragma GCC unroll 3
    for (uint32_t i = 0; i < 3; i++) {
        thirds[i] = (vec32)_mm256_permutevar8x32_epi32(mixed[i], (__m256i)(places + i));
    }
}

BC_INLINE VEC_TARGET vec32 vec_follow(vec32 earlier, vec32 v) {
    __m256i middle = _mm256_permute2x128_si256((__m256i)earlier, (__m256i)v, 0x21);
    return (vec32)_mm256_alignr_epi8((__m256i)v, middle, 12);
}

BC_INLINE VEC_TARGET void vec_store(uint8_t *bytes, vec v) {
    _mm256_storeu_si256((__m256i *)bytes, (__m256i)v);
}

BC_INLINE VEC_TARGET vec vec_splat(uint8_t byte) {
    return (vec)_mm256_set1_epi8((char)byte);
}

BC_INLINE VEC_TARGET lanes vec_equal(vec a, vec b) {
    return (lanes)(a == b);
}

BC_INLINE VEC_TARGET lanes vec_below(vec a, vec b) {
    return (lanes)(a < b);
}

BC_INLINE VEC_TARGET vec vec_least(vec a, vec b) {
    return (vec)_mm256_min_epu8((__m256i)a, (__m256i)b);
}

BC_INLINE VEC_TARGET lanes vec_high(vec v) {
    return (lanes)v;
}

BC_INLINE VEC_TARGET lanes vec_shares(vec a, vec b) {
    return ~vec_is(a & b, 0);
}

BC_INLINE VEC_TARGET vec vec_select(lanes where, vec if_true, vec if_false) {
    return (vec)_mm256_blendv_epi8((__m256i)if_false, (__m256i)if_true, (__m256i)where);
}

BC_INLINE VEC_TARGET vec vec_lookup16(const uint8_t *table, vec v) {
    __m256i row = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
    return (vec)_mm256_shuffle_epi8(row, (__m256i)v);
}

BC_INLINE VEC_TARGET vec vec_lookup_low(const uint8_t *table, vec v) {
    return vec_lookup16(table, v);
}

/* Bit 7 is all that a blend reads, so bits may cross from byte to byte. */
BC_INLINE VEC_TARGET lanes bit_is_set_avx2(vec v, int bit) {
    return (lanes)_mm256_slli_epi16((__m256i)v, 7 - bit);
}

BC_INLINE VEC_TARGET vec vec_lookup64(const uint8_t *table, vec v) {
    vec column = v & 15;
    lanes odd = bit_is_set_avx2(v, 4);
    vec low = vec_select(odd, vec_lookup16(table + 16, column), vec_lookup16(table, column));
    vec high = vec_select(odd, vec_lookup16(table + 48, column), vec_lookup16(table + 32, column));
    return vec_select(bit_is_set_avx2(v, 5), high, low);
}

BC_INLINE VEC_TARGET vec vec_lookup128(const uint8_t *table, vec v) {
    return vec_select(bit_is_set_avx2(v, 6), vec_lookup64(table + 64, v), vec_lookup64(table, v));
}

BC_INLINE VEC_TARGET uint64_t lanes_bits(lanes where) {
    return (uint32_t)_mm256_movemask_epi8((__m256i)where);
}

BC_INLINE VEC_TARGET bool lanes_any(lanes where) {
    return lanes_bits(where) != 0;
}

#endif
