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

/* Of the pairs that the `part`-th eight of `bits` are for. Returns `out` plus the second bytes. */
BC_INLINE VEC_TARGET uint8_t *store_eight_pairs_avx2(uint8_t *out, __m128i pairs, uint32_t bits,
                                                     unsigned part) {
    /* A rotation leaves its operand as it is, and these bits are the offset of their shuffle. */
    unsigned turn = (8 * part - 4) % 32;
    size_t offset = (bits >> turn | bits << (32 - turn)) & 0xFF * sizeof *bc_widen_shuffles;
    __m128i shuffle =
        _mm_loadu_si128((const __m128i *)((const uint8_t *)bc_widen_shuffles + offset));
    _mm_storeu_si128((__m128i *)(out + 8 * (size_t)part), _mm_shuffle_epi8(pairs, shuffle));
    return out + BC_BIT_COUNT(offset);
}

BC_INLINE VEC_TARGET uint8_t *vec_store_widened(uint8_t *out, vec first, vec second, lanes where) {
    uint32_t bits = (uint32_t)lanes_bits(where);
    __m256i low = _mm256_unpacklo_epi8((__m256i)first, (__m256i)second);
    __m256i high = _mm256_unpackhi_epi8((__m256i)first, (__m256i)second);
    out = store_eight_pairs_avx2(out, _mm256_castsi256_si128(low), bits, 0);
    out = store_eight_pairs_avx2(out, _mm256_castsi256_si128(high), bits, 1);
    out = store_eight_pairs_avx2(out, _mm256_extracti128_si256(low, 1), bits, 2);
    return store_eight_pairs_avx2(out, _mm256_extracti128_si256(high, 1), bits, 3) + VEC_WIDTH;
}

BC_INLINE VEC_TARGET uint8_t *vec_store_pairs(uint8_t *out, vec first, vec second) {
    return vec_store_widened(out, first, second, vec_high(second));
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
BC_INLINE VEC_TARGET vec vec_lookup_half(const uint8_t *table, const uint8_t *steps, vec v,
                                         uint8_t half, uint8_t from) {
    (void)table;
    vec found = vec_splat(0);
    /* GCC would make each of these anew for each vector, unless it cannot see what they are. */
    static const vec rows[] = {VEC_OF(0x80), VEC_OF(0x10), VEC_OF(0x20), VEC_OF(0x30),
                               VEC_OF(0x40), VEC_OF(0x50), VEC_OF(0x60), VEC_OF(0x70)};
    const vec *starts = rows;
    __asm__("" : "+r"(starts));
    __m256i code = (__m256i)(half != 0 ? v ^ starts[0] : v);
#pragma GCC unroll 8
    for (size_t row = from / 16; row < BC_HALF / 16; row++) {
        __m256i column = row != 0 ? _mm256_subs_epi8(code, (__m256i)starts[row]) : code;
        found ^= vec_lookup16(steps + 16 * row, (vec)column);
    }
    return found;
}

BC_INLINE VEC_TARGET vec vec_load_row(const uint8_t *table) {
    return (vec)_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
}

BC_INLINE VEC_TARGET vec vec_lookup_row(vec row, vec v) {
    return (vec)_mm256_shuffle_epi8((__m256i)row, (__m256i)v);
}

/* For the intrinsic, GCC 12 first spreads bit 7 over each byte, which the instruction ignores. */
BC_INLINE VEC_TARGET vec vec_pick(vec v, vec if_high, vec if_low) {
    vec picked;
    __asm__("vpblendvb {%3, %2, %1, %0|%0, %1, %2, %3}"
            : "=x"(picked)
            : "x"(if_low), "x"(if_high), "x"(v));
    return picked;
}

BC_INLINE VEC_TARGET vec vec_lookup_low32(const uint8_t *table, vec v) {
    return vec_pick((vec)bit_is_set_avx2(v, 4), vec_lookup_low(table + 16, v),
                    vec_lookup_low(table, v));
}

BC_INLINE VEC_TARGET vec vec_add_saturated(vec a, vec b) {
    return (vec)_mm256_adds_epu8((__m256i)a, (__m256i)b);
}

BC_INLINE VEC_TARGET lanes lanes_of_bits(uint64_t bits) {
    const __m256i eighths = _mm256_setr_epi64x(0, BC_EACH_BYTE, 2 * BC_EACH_BYTE, 3 * BC_EACH_BYTE);
    const vec weights = (vec)_mm256_set1_epi64x((long long)0x8040201008040201U);
    vec spread = (vec)_mm256_shuffle_epi8(_mm256_set1_epi32((int)bits), eighths);
    return vec_equal(spread & weights, weights);
}

BC_INLINE VEC_TARGET vec vec_ahead(vec v, vec next, int count) {
    __m256i middle = _mm256_permute2x128_si256((__m256i)v, (__m256i)next, 0x21);
    return (vec)(count == 1   ? _mm256_alignr_epi8(middle, (__m256i)v, 1)
                 : count == 2 ? _mm256_alignr_epi8(middle, (__m256i)v, 2)
                              : _mm256_alignr_epi8(middle, (__m256i)v, 3));
}

BC_INLINE VEC_TARGET vec vec_behind(vec previous, vec v, int count) {
    __m256i middle = _mm256_permute2x128_si256((__m256i)previous, (__m256i)v, 0x21);
    return (vec)(count == 1   ? _mm256_alignr_epi8((__m256i)v, middle, 15)
                 : count == 2 ? _mm256_alignr_epi8((__m256i)v, middle, 14)
                              : _mm256_alignr_epi8((__m256i)v, middle, 13));
}

#endif
