/* The copy of text_copy.h. No guard: see vector.h.
 *
 * It takes 64 bytes at a time, which is all of most fields. Each stretch between two stops is
 * copied as 64 bytes whatever its size, since a branch on that is unpredictable; what is written
 * next overwrites the surplus. */

BC_INLINE VEC_TARGET void VEC_NAME(copy_block)(uint8_t *out, const uint8_t *bytes) {
#pragma GCC unroll 4
    for (size_t part = 0; part < BLOCK; part += VEC_WIDTH) {
        vec_store(out + part, vec_load(bytes + part));
    }
}

BC_INLINE VEC_TARGET uint64_t VEC_NAME(find_stops)(const uint8_t *bytes, bc_stops stops) {
    uint64_t bits = 0;
#pragma GCC unroll 4
    for (size_t part = 0; part < BLOCK; part += VEC_WIDTH) {
        vec here = vec_load(bytes + part);
        bits |= lanes_bits(vec_below(here, vec_splat(stops.below)) | vec_is(here, stops.also[0]) |
                           vec_is(here, stops.also[1]) | vec_is(here, stops.also[2]) |
                           vec_is(here, stops.also[3]) | vec_is(here, stops.also[4]))
                << part;
    }
    return bits;
}

static VEC_TARGET bc_copied VEC_NAME(copy_text)(uint8_t *start, const uint8_t *bytes, size_t size,
                                                const bc_stops *stops,
                                                const bc_code_markup *markup) {
    const bc_stops own = *stops; /* or each store would seem to change them */
    uint8_t *out = start;
    size_t at = 0;
    while (at < size) {
        const size_t block = at;
        const size_t count = bc_least(size - block, BLOCK);
        uint64_t bits = VEC_NAME(find_stops)(bytes + block, own) & UINT64_MAX >> (BLOCK - count);
        VEC_NAME(copy_block)(out, bytes + at);
        for (; bits != 0; bits &= bits - 1) {
            size_t stop = block + (size_t)__builtin_ctzll(bits);
            out += stop - at;
            if (BC_UNLIKELY(!takes_markup(bytes + stop, size - stop, markup))) {
                return (bc_copied){stop, (size_t)(out - start)};
            }
            out = put_markup(out, markup, bytes[stop + 1]);
            at = stop + 2;
            VEC_NAME(copy_block)(out, bytes + at);
        }
        /* A code may have been the first byte of the next block. */
        size_t rest = block + count - bc_least(at, block + count);
        out += rest;
        at += rest;
    }
    return (bc_copied){size, (size_t)(out - start)};
}
