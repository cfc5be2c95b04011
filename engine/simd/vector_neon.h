/* The operations of vector.h for 64-bit Arm. */
#ifndef BC_VECTOR_NEON_H
#define BC_VECTOR_NEON_H

#include <arm_neon.h>

#include "simd/vector.h"

typedef uint8x16_t vec;
typedef uint16x8_t vec16;
typedef uint32x4_t vec32;
typedef uint8x16_t lanes;

BC_INLINE vec vec_load(const uint8_t *bytes) {
    return vld1q_u8(bytes);
}

BC_INLINE vec vec_load_part(const uint8_t *bytes, size_t count) {
    uint8_t padded[16] = {0};
    memcpy(padded, bytes, count);
    return vec_load(padded);
}

BC_INLINE void vec_load_thirds(const uint8_t *bytes, vec32 thirds[3]) {
    uint32_t numbers[12];
    memcpy(numbers, bytes, sizeof numbers);
    uint32x4x3_t dealt = vld3q_u32(numbers);
    memcpy(thirds, dealt.val, sizeof dealt.val);
}

BC_INLINE vec32 vec_follow(vec32 earlier, vec32 v) {
    return vextq_u32(earlier, v, 3);
}

BC_INLINE void vec_store(uint8_t *bytes, vec v) {
    vst1q_u8(bytes, v);
}

BC_INLINE vec vec_splat(uint8_t byte) {
    return vdupq_n_u8(byte);
}

BC_INLINE lanes vec_equal(vec a, vec b) {
    return vceqq_u8(a, b);
}

BC_INLINE lanes vec_below(vec a, vec b) {
    return vcltq_u8(a, b);
}

BC_INLINE vec vec_least(vec a, vec b) {
    return vminq_u8(a, b);
}

BC_INLINE lanes vec_high(vec v) {
    return vcltzq_s8(vreinterpretq_s8_u8(v));
}

BC_INLINE lanes vec_shares(vec a, vec b) {
    return vtstq_u8(a, b);
}

BC_INLINE vec vec_select(lanes where, vec if_true, vec if_false) {
    return vbslq_u8(where, if_true, if_false);
}

BC_INLINE vec vec_lookup16(const uint8_t *table, vec v) {
    return vqtbl1q_u8(vec_load(table), v);
}

BC_INLINE vec vec_lookup_low(const uint8_t *table, vec v) {
    return vec_lookup16(table, v & 0x8F);
}

BC_INLINE vec vec_lookup64(const uint8_t *table, vec v) {
    return vqtbl4q_u8(vld1q_u8_x4(table), v & 63);
}

BC_INLINE vec vec_lookup128(const uint8_t *table, vec v) {
    vec index = v & 127;
    return vqtbx4q_u8(vqtbl4q_u8(vld1q_u8_x4(table), index), vld1q_u8_x4(table + 64), index ^ 64);
}

BC_INLINE uint64_t lanes_bits(lanes where) {
    const vec weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    vec bits = where & weights;
    return (uint64_t)vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

BC_INLINE bool lanes_any(lanes where) {
    return vmaxvq_u8(where) != 0;
}

#endif
