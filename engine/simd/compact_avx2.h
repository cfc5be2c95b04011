/* The operations of compact.h for AVX2. They use tables, as PEXT is very slow before Zen 3. */
#ifndef BC_COMPACT_AVX2_H
#define BC_COMPACT_AVX2_H

#include "simd/compact.h"

BC_INLINE VEC_TARGET uint8_t *store_kept_eight_avx2(uint8_t *out, __m128i v, uint8_t bits) {
    __m128i shuffle = _mm_loadl_epi64((const __m128i *)bc_keep_shuffles[bits]);
    _mm_storel_epi64((__m128i *)out, _mm_shuffle_epi8(v, shuffle));
    return out + BC_BIT_COUNT(bits);
}

BC_INLINE VEC_TARGET uint8_t *store_kept_half_avx2(uint8_t *out, __m128i v, uint64_t bits) {
    out = store_kept_eight_avx2(out, v, (uint8_t)bits);
    return store_kept_eight_avx2(out, _mm_unpackhi_epi64(v, v), (uint8_t)(bits >> 8));
}

BC_INLINE VEC_TARGET uint8_t *vec_store_kept(uint8_t *out, vec v, uint64_t bits) {
    out = store_kept_half_avx2(out, _mm256_castsi256_si128((__m256i)v), bits);
    return store_kept_half_avx2(out, _mm256_extracti128_si256((__m256i)v, 1), bits >> 16);
}

BC_INLINE VEC_TARGET uint8_t *store_eight_pairs_avx2(uint8_t *out, __m128i pairs, uint8_t bits) {
    __m128i shuffle = _mm_loadu_si128((const __m128i *)bc_widen_shuffles[bits]);
    _mm_storeu_si128((__m128i *)out, _mm_shuffle_epi8(pairs, shuffle));
    return out + 8 + BC_BIT_COUNT(bits);
}

BC_INLINE VEC_TARGET uint8_t *vec_store_pairs(uint8_t *out, vec first, vec second) {
    uint64_t bits = lanes_bits(vec_high(second));
    __m256i low = _mm256_unpacklo_epi8((__m256i)first, (__m256i)second);
    __m256i high = _mm256_unpackhi_epi8((__m256i)first, (__m256i)second);
    out = store_eight_pairs_avx2(out, _mm256_castsi256_si128(low), (uint8_t)bits);
    out = store_eight_pairs_avx2(out, _mm256_castsi256_si128(high), (uint8_t)(bits >> 8));
    out = store_eight_pairs_avx2(out, _mm256_extracti128_si256(low, 1), (uint8_t)(bits >> 16));
    return store_eight_pairs_avx2(out, _mm256_extracti128_si256(high, 1), (uint8_t)(bits >> 24));
}

BC_INLINE VEC_TARGET uint8_t *store_nonzero_avx2(uint8_t *out, __m256i v) {
    return vec_store_kept(out, (vec)v, ~lanes_bits(vec_is((vec)v, 0)));
}

/* Unpacking works within 16-byte lanes, so the input is first dealt out to them. */
BC_INLINE VEC_TARGET uint8_t *vec_store_triples(uint8_t *out, vec first, vec second, vec third) {
    const __m256i deal = _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7);
    __m256i a = _mm256_permutevar8x32_epi32((__m256i)first, deal);
    __m256i b = _mm256_permutevar8x32_epi32((__m256i)second, deal);
    __m256i c = _mm256_permutevar8x32_epi32((__m256i)third, deal);
    __m256i low = _mm256_unpacklo_epi8(a, b);
    __m256i high = _mm256_unpackhi_epi8(a, b);
    __m256i low_third = _mm256_unpacklo_epi8(c, _mm256_setzero_si256());
    __m256i high_third = _mm256_unpackhi_epi8(c, _mm256_setzero_si256());
    out = store_nonzero_avx2(out, _mm256_unpacklo_epi16(low, low_third));
    out = store_nonzero_avx2(out, _mm256_unpackhi_epi16(low, low_third));
    out = store_nonzero_avx2(out, _mm256_unpacklo_epi16(high, high_third));
    return store_nonzero_avx2(out, _mm256_unpackhi_epi16(high, high_third));
}

/* Writes four at a time, needed or not, so that the loop's end is easier to predict. */
BC_INLINE VEC_TARGET uint16_t *store_positions(uint16_t *out, uint64_t bits, size_t start) {
    uint16_t *end = out + BC_BIT_COUNT(bits);
    do {
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            *(volatile uint16_t *)out++ = (uint16_t)(start + _tzcnt_u64(bits));
            bits &= bits - 1;
        }
    } while (out < end);
    return end;
}

/* A shuffle gives zero for a negative index, so a byte gets the steps of its own row and of those
 * before it, which add up to its entry. */
BC_INLINE VEC_TARGET vec vec_lookup96(const uint8_t *table, const uint8_t *steps, vec v,
                                      uint8_t half) {
    (void)table;
    vec found = vec_splat(0);
    vec step = vec_splat(16);
    __asm__("" : "+x"(step)); /* or GCC makes a constant for each row, anew for each vector */
    vec column = v - (uint8_t)(half + ' ');
#pragma GCC unroll 6
    for (uint8_t row = 0; row < 96; row += 16) {
        found ^= vec_lookup16(steps + row, column);
        column -= step;
    }
    return found;
}

#endif
