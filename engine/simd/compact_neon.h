/* The operations of compact.h for 64-bit Arm. */
#ifndef BC_COMPACT_NEON_H
#define BC_COMPACT_NEON_H

#include "simd/compact.h"

BC_INLINE uint8_t *store_kept_eight_neon(uint8_t *out, uint8x8_t v, uint8_t bits) {
    vst1_u8(out, vtbl1_u8(v, vld1_u8(bc_keep_shuffles[bits])));
    return out + BC_BIT_COUNT(bits);
}

BC_INLINE uint8_t *vec_store_kept(uint8_t *out, vec v, uint64_t bits) {
    out = store_kept_eight_neon(out, vget_low_u8(v), (uint8_t)bits);
    return store_kept_eight_neon(out, vget_high_u8(v), (uint8_t)(bits >> 8));
}

BC_INLINE uint8_t *store_eight_pairs_neon(uint8_t *out, vec pairs, uint8_t bits) {
    vec_store(out, vqtbl1q_u8(pairs, vec_load(bc_widen_shuffles[bits])));
    return out + 8 + BC_BIT_COUNT(bits);
}

BC_INLINE uint8_t *vec_store_widened(uint8_t *out, vec first, vec second, lanes where) {
    uint64_t bits = lanes_bits(where);
    out = store_eight_pairs_neon(out, vzip1q_u8(first, second), (uint8_t)bits);
    return store_eight_pairs_neon(out, vzip2q_u8(first, second), (uint8_t)(bits >> 8));
}

BC_INLINE uint8_t *vec_store_pairs(uint8_t *out, vec first, vec second) {
    return vec_store_widened(out, first, second, vec_high(second));
}

BC_INLINE uint8_t *store_nonzero_neon(uint8_t *out, vec v) {
    return vec_store_kept(out, v, lanes_bits(vec_shares(v, v)));
}

BC_INLINE uint8_t *vec_store_triples(uint8_t *out, vec first, vec second, vec third) {
    uint8_t woven[3 * VEC_WIDTH];
    vst3q_u8(woven, ((uint8x16x3_t){{first, second, third}}));
    for (size_t i = 0; i < sizeof woven; i += VEC_WIDTH) {
        out = store_nonzero_neon(out, vec_load(woven + i));
    }
    return out;
}

BC_INLINE uint16_t *store_positions(uint16_t *out, uint64_t bits, size_t start) {
    for (; bits != 0; bits &= bits - 1) {
        *out++ = (uint16_t)(start + BC_FIRST_BIT(bits));
    }
    return out;
}

BC_INLINE vec vec_lookup_half(const uint8_t *table, const uint8_t *steps, vec v, uint8_t half,
                              uint8_t from) {
    (void)steps, (void)from;
    vec index = v ^ half;
    return vqtbx4q_u8(vqtbl4q_u8(vld1q_u8_x4(table), index), vld1q_u8_x4(table + 64), index ^ 64);
}

BC_INLINE vec vec_load_row(const uint8_t *table) {
    return vec_load(table);
}

BC_INLINE vec vec_lookup_row(vec row, vec v) {
    return vqtbl1q_u8(row, v & 0x8F);
}

BC_INLINE vec vec_pick(vec v, vec if_high, vec if_low) {
    return vec_select(vec_high(v), if_high, if_low);
}

BC_INLINE vec vec_lookup_low32(const uint8_t *table, vec v) {
    return vqtbl2q_u8(vld1q_u8_x2(table), v & 0x9F);
}

BC_INLINE vec vec_add_saturated(vec a, vec b) {
    return vqaddq_u8(a, b);
}

BC_INLINE lanes lanes_of_bits(uint64_t bits) {
    const vec weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    return vtstq_u8(vcombine_u8(vdup_n_u8((uint8_t)bits), vdup_n_u8((uint8_t)(bits >> 8))),
                    weights);
}

BC_INLINE vec vec_ahead(vec v, vec next, int count) {
    return count == 1   ? vextq_u8(v, next, 1)
           : count == 2 ? vextq_u8(v, next, 2)
                        : vextq_u8(v, next, 3);
}

BC_INLINE vec vec_behind(vec previous, vec v, int count) {
    return count == 1   ? vextq_u8(previous, v, 15)
           : count == 2 ? vextq_u8(previous, v, 14)
                        : vextq_u8(previous, v, 13);
}

#endif
