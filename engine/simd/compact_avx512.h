/* The operations of compact.h for AVX-512 with VBMI2. */
#ifndef BC_COMPACT_AVX512_H
#define BC_COMPACT_AVX512_H

#include "simd/compact.h"

/* Compressing straight to memory is a hundred times slower on Zen 4. */
BC_INLINE VEC_TARGET uint8_t *vec_store_kept(uint8_t *out, vec v, uint64_t bits) {
    vec_store(out, (vec)compress_avx512(v, bits));
    return out + BC_BIT_COUNT(bits);
}

BC_INLINE VEC_TARGET uint8_t *store_nonzero_avx512(uint8_t *out, __m512i v) {
    return vec_store_kept(out, (vec)v, _mm512_test_epi8_mask(v, v));
}

/* Unpacking works within 16-byte lanes, so the input is first dealt out to them. */
BC_INLINE VEC_TARGET uint8_t *vec_store_pairs(uint8_t *out, vec first, vec second) {
    const __m512i deal = _mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7);
    __m512i a = _mm512_permutexvar_epi64(deal, (__m512i)first);
    __m512i b = _mm512_permutexvar_epi64(deal, (__m512i)second);
    out = store_nonzero_avx512(out, _mm512_unpacklo_epi8(a, b));
    return store_nonzero_avx512(out, _mm512_unpackhi_epi8(a, b));
}

BC_INLINE VEC_TARGET uint8_t *vec_store_triples(uint8_t *out, vec first, vec second, vec third) {
    const __m512i deal = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    __m512i a = _mm512_permutexvar_epi32(deal, (__m512i)first);
    __m512i b = _mm512_permutexvar_epi32(deal, (__m512i)second);
    __m512i c = _mm512_permutexvar_epi32(deal, (__m512i)third);
    __m512i low = _mm512_unpacklo_epi8(a, b);
    __m512i high = _mm512_unpackhi_epi8(a, b);
    __m512i low_third = _mm512_unpacklo_epi8(c, _mm512_setzero_si512());
    __m512i high_third = _mm512_unpackhi_epi8(c, _mm512_setzero_si512());
    out = store_nonzero_avx512(out, _mm512_unpacklo_epi16(low, low_third));
    out = store_nonzero_avx512(out, _mm512_unpackhi_epi16(low, low_third));
    out = store_nonzero_avx512(out, _mm512_unpacklo_epi16(high, high_third));
    return store_nonzero_avx512(out, _mm512_unpackhi_epi16(high, high_third));
}

BC_INLINE VEC_TARGET uint16_t *store_positions(uint16_t *out, uint64_t bits, size_t start) {
    __m256i packed = _mm512_castsi512_si256(compress_avx512(vec_load(bc_lane_numbers), bits));
    _mm512_storeu_si512(
        out, _mm512_add_epi16(_mm512_cvtepu8_epi16(packed), _mm512_set1_epi16((short)start)));
    return out + BC_BIT_COUNT(bits);
}

BC_INLINE VEC_TARGET vec vec_lookup_half(const uint8_t *table, const uint8_t *steps, vec v,
                                         uint8_t half, uint8_t from) {
    (void)steps, (void)from;
    return vec_select(half != 0 ? vec_high(v) : ~vec_high(v), vec_lookup128(table, v),
                      vec_splat(0));
}

BC_INLINE VEC_TARGET uint8_t *vec_store_widened(uint8_t *out, vec first, vec second, lanes where) {
    return vec_store_pairs(out, first, vec_select(where, second, vec_splat(0)));
}

BC_INLINE VEC_TARGET vec vec_load_row(const uint8_t *table) {
    return (vec)_mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table));
}

BC_INLINE VEC_TARGET vec vec_lookup_row(vec row, vec v) {
    return (vec)_mm512_shuffle_epi8((__m512i)row, (__m512i)v);
}

BC_INLINE VEC_TARGET vec vec_pick(vec v, vec if_high, vec if_low) {
    return vec_select(vec_high(v), if_high, if_low);
}

BC_INLINE VEC_TARGET vec vec_lookup_low32(const uint8_t *table, vec v) {
    return vec_pick(v, vec_splat(0), vec_shuffle(vec_load_part(table, 32), v & 31));
}

BC_INLINE VEC_TARGET vec vec_add_saturated(vec a, vec b) {
    return (vec)_mm512_adds_epu8((__m512i)a, (__m512i)b);
}

BC_INLINE VEC_TARGET lanes lanes_of_bits(uint64_t bits) {
    return bits;
}

BC_INLINE VEC_TARGET vec vec_ahead(vec v, vec next, int count) {
    vec places = vec_load(bc_lane_numbers) + (uint8_t)count;
    return (vec)_mm512_permutex2var_epi8((__m512i)v, (__m512i)places, (__m512i)next);
}

BC_INLINE VEC_TARGET vec vec_behind(vec previous, vec v, int count) {
    return vec_ahead(previous, v, VEC_WIDTH - count);
}

#endif
