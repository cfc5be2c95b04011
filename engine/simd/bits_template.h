/* Bytes as bits. No guard: see vector.h. */

/* 64 if no bit is set. */
BC_INLINE VEC_TARGET uint32_t VEC_NAME(count_low_zeros)(uint64_t bits) {
#if BC_HAS_X86
    return (uint32_t)_tzcnt_u64(bits);
#else
    return bits != 0 ? (uint32_t)__builtin_ctzll(bits) : 64;
#endif
}

/* The same as bc_masked_bits(). It is not BC_INLINE, so that it can be passed to what is. */
static inline VEC_TARGET uint64_t VEC_NAME(masked_bits)(const uint8_t *bytes, uint8_t mask,
                                                        uint8_t value) {
    uint64_t bits = 0;
#pragma GCC unroll 4
    for (size_t part = 0; part < 64; part += VEC_WIDTH) {
        vec here = vec_load(bytes + part);
        bool is_top_bit = __builtin_constant_p(mask) && mask == 0x80 && value == 0x80;
        bits |= lanes_bits(is_top_bit ? vec_high(here) : vec_is(here & mask, value)) << part;
    }
    return bits;
}
