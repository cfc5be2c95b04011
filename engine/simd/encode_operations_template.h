/* The vector operations that only the encoding kernel needs. No guard: see vector.h. */

#undef BLOCK_VECTORS
#define BLOCK_VECTORS (ENCODE_BLOCK / VEC_WIDTH)

/* v >= least, for a `least` of 0x80 or more. */
BC_INLINE VEC_TARGET lanes VEC_NAME(at_least)(vec v, uint8_t least) {
#if VEC_WIDTH == 32
    return (lanes)_mm256_subs_epu8((__m256i)v, (__m256i)vec_splat((uint8_t)(least - 0x80)));
#else
    return vec_below(vec_splat((uint8_t)(least - 1)), v);
#endif
}

/* 80 to BF. */
BC_INLINE VEC_TARGET lanes VEC_NAME(continues)(vec v) {
#if VEC_WIDTH == 32
    return (lanes)v < -0x40;
#else
    return vec_below(v ^ 0x80, vec_splat(0x40));
#endif
}

/* 20 to 7E, among the bytes below 80. */
BC_INLINE VEC_TARGET lanes VEC_NAME(is_printable)(vec v) {
#if VEC_WIDTH == 32
    return (lanes)(v + 1) > ' ';
#else
    return vec_below(v - ' ', vec_splat(BC_DELETE - ' '));
#endif
}

/* Bit 7 of each code, where its slot is G2. */
BC_INLINE VEC_TARGET vec VEC_NAME(high_if_g2)(vec codes, vec slots) {
    _Static_assert(BC_CLASS_G2 << 2 == 0x80, "the slot's bit becomes bit 7");
    return codes & (vec)((vec16)slots << 2);
}

/* The entries at start + index, for an index below BC_NARROW_WINDOW. */
BC_INLINE VEC_TARGET vec VEC_NAME(look_up_rows)(const bc_row_table *table, size_t start,
                                                vec index) {
#if VEC_WIDTH == 32
    /* A shuffle gives zero for a negative index, so a byte gets the steps of its own row and of
     * those before it, which add up to its entry. */
    vec found = vec_lookup16(table->steps + start, index);
    vec row_size = vec_splat(BC_ROW_SIZE);
    __asm__("" : "+x"(row_size)); /* or GCC makes a constant for each row */
#pragma GCC unroll 5
    for (size_t row = BC_ROW_SIZE; row < BC_NARROW_WINDOW; row += BC_ROW_SIZE) {
        index -= row_size;
        found ^= vec_lookup16(table->steps + start + row, index);
    }
    return found;
#else
    (void)start;
    return vec_lookup128(table->entries, index);
#endif
}

/* An index past the table's `size` finds its last entry. */
BC_INLINE VEC_TARGET vec VEC_NAME(look_up_clamped)(const bc_row_table *table, uint8_t size,
                                                   vec index) {
    index = vec_least(index, vec_splat((uint8_t)(size - 1)));
    vec found = VEC_NAME(look_up_rows)(table, 0, index);
    if (size == BC_NARROW_WINDOW) {
        return found;
    }
#if VEC_WIDTH == 32
    index -= BC_NARROW_WINDOW;
    return vec_pick(index, found, VEC_NAME(look_up_rows)(table, BC_NARROW_WINDOW, index));
#else
    return vec_select(vec_high(index), vec_lookup64(table->entries + 128, index), found);
#endif
}

/* Replaces a block of indexes by their entries, and by zero outside `wanted`. Those lanes must come
 * from vec_equal(), and where two are neighbours both get rubbish. */
BC_INLINE VEC_TARGET void VEC_NAME(look_up_leads)(const bc_row_table *table, uint8_t size,
                                                  const lanes wanted[BLOCK_VECTORS],
                                                  vec block[BLOCK_VECTORS]) {
#if VEC_WIDTH == 32
    /* Each pair of lanes has one index at most, so one lookup serves both vectors. */
    const __m256i ones = (__m256i)vec_splat(1);
    __m256i packed =
        _mm256_packus_epi16(_mm256_maddubs_epi16((__m256i)(block[0] & (vec)wanted[0]), ones),
                            _mm256_maddubs_epi16((__m256i)(block[1] & (vec)wanted[1]), ones));
    packed = (__m256i)VEC_NAME(look_up_clamped)(table, size, (vec)packed);
    block[0] = (vec)_mm256_unpacklo_epi8(packed, packed) & (vec)wanted[0];
    block[1] = (vec)_mm256_unpackhi_epi8(packed, packed) & (vec)wanted[1];
#else
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        block[i] =
            vec_select(wanted[i], VEC_NAME(look_up_clamped)(table, size, block[i]), vec_splat(0));
    }
#endif
}

/* A bit for each lane of a block. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(block_bits)(const lanes block[BLOCK_VECTORS]) {
#if VEC_WIDTH == 16
    const vec weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    vec sums = vpaddq_u8(vpaddq_u8(block[0] & weights, block[1] & weights),
                         vpaddq_u8(block[2] & weights, block[3] & weights));
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
#elif VEC_WIDTH == 32
    return lanes_bits(block[0]) | lanes_bits(block[1]) << VEC_WIDTH;
#else
    return block[0];
#endif
}

/* Unlike BC_FIRST_BIT(), it may be given 0. */
BC_INLINE VEC_TARGET size_t VEC_NAME(bits_before_first)(uint64_t bits) {
#if BC_HAS_X86
    size_t count;
    __asm__("tzcnt {%1, %0|%0, %1}" : "=r"(count) : "r"(bits) : "cc");
    return count;
#else
    return bits != 0 ? BC_FIRST_BIT(bits) : 64;
#endif
}

/* The same as store_positions(), for a block, and with no branch. */
BC_INLINE VEC_TARGET uint16_t *VEC_NAME(store_many_positions)(uint16_t *out, uint64_t bits,
                                                              size_t start) {
#if VEC_WIDTH == 64
    return store_positions(out, bits, start);
#else
    typedef uint16_t eight_places __attribute__((vector_size(16)));
    eight_places starts = (eight_places){0} + (uint16_t)start;
#pragma GCC unroll 8
    for (size_t i = 0; i < ENCODE_BLOCK; i += 8, starts += 8) {
        const uint8_t *places = bc_keep_shuffles[(uint8_t)(bits >> i)];
#if VEC_WIDTH == 32
        eight_places wide =
            (eight_places)_mm_cvtepu8_epi16(_mm_loadl_epi64((const __m128i *)places));
#else
        eight_places wide = (eight_places)vmovl_u8(vld1_u8(places));
#endif
        wide += starts;
        memcpy(out, &wide, sizeof wide / 2); /* no two bits are neighbours */
        out += BC_BIT_COUNT((uint8_t)(bits >> i));
    }
    return out;
#endif
}
