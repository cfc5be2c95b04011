/* The encoding kernel's last step: it closes the gaps, and puts in the shifts and the inserts.
 * No guard: see vector.h. */

/* A bit for each byte of a block that is no gap. The loops below ask a block ahead, since all that
 * they do with a block waits for the answer. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(find_codes)(const uint8_t *codes) {
    lanes gaps[BLOCK_VECTORS];
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        gaps[i] = vec_is(vec_load(codes + i * VEC_WIDTH), 0);
    }
    return ~VEC_NAME(block_bits)(gaps);
}

BC_INLINE VEC_TARGET void VEC_NAME(copy_block)(const uint8_t *codes, uint8_t *out) {
#pragma GCC unroll 4
    for (size_t i = 0; i < ENCODE_BLOCK; i += VEC_WIDTH) {
        vec_store(out + i, vec_load(codes + i));
    }
}

BC_INLINE VEC_TARGET uint8_t *VEC_NAME(write_block)(const uint8_t *codes, uint64_t kept,
                                                    bool has_few_gaps, uint8_t *out) {
    /* AVX-512 closes gaps in one instruction, which is cheaper than a branch. */
    if (VEC_WIDTH < 64 && has_few_gaps && kept == ~0ULL) {
        VEC_NAME(copy_block)(codes, out);
        return out + ENCODE_BLOCK;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < ENCODE_BLOCK; i += VEC_WIDTH) {
        out = vec_store_kept(out, vec_load(codes + i), kept >> i);
    }
    return out;
}

static VEC_TARGET uint8_t *VEC_NAME(write_unshifted)(const uint8_t *codes, size_t size,
                                                     bool has_few_gaps, uint8_t *out) {
    uint64_t kept = VEC_NAME(find_codes)(codes);
    for (size_t at = 0; at < size; at += ENCODE_BLOCK) {
        uint64_t next = VEC_NAME(find_codes)(codes + at + ENCODE_BLOCK);
        if (BC_UNLIKELY(size - at < ENCODE_BLOCK)) {
            kept &= first_bits(size - at);
        }
        out = VEC_NAME(write_block)(codes + at, kept, has_few_gaps, out);
        kept = next;
    }
    return out;
}

/* The units of a block that need the other slot than the last unit which needed any. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(find_shifts)(const uint8_t *codes, const uint8_t *slots,
                                                    uint64_t kept, uint64_t shifted) {
    lanes is_neutral[BLOCK_VECTORS], may_be_g2[BLOCK_VECTORS];
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        vec here = vec_load(codes + i * VEC_WIDTH);
        /* 20 to 9F need neither slot, except that DELETE brings G1 back as other controls do. */
        is_neutral[i] = vec_high(here + 0x60) & ~vec_is(here, BC_DELETE);
        may_be_g2[i] = vec_high(VEC_NAME(high_if_g2)(here, vec_load(slots + i * VEC_WIDTH)));
    }
    uint64_t in_neither = VEC_NAME(block_bits)(is_neutral) | ~kept;
    uint64_t in_g2 = VEC_NAME(block_bits)(may_be_g2) & ~in_neither;
    /* The carry from each unit of G2 runs through those in neither slot, and sets the next. */
    uint64_t after_g2 = in_neither + (in_g2 << 1 | shifted);
    return (after_g2 ^ in_g2) & ~in_neither;
}

/* Copies by whole blocks, so that the usual short stretch takes no loop. */
BC_INLINE VEC_TARGET uint8_t *VEC_NAME(copy_stretch)(const uint8_t *codes, size_t size,
                                                     uint8_t *out) {
    size_t at = 0;
    do {
        VEC_NAME(copy_block)(codes + at, out + at);
        at += ENCODE_BLOCK;
    } while (at < size);
    return out + size;
}

static __attribute__((unused)) VEC_TARGET uint8_t *
VEC_NAME(write_shifted)(bc_encode_view *view, const uint8_t *codes, const uint8_t *slots,
                        size_t size, bool has_few_gaps, uint8_t *out) {
    uint8_t closed[ENCODE_ROOM];
    uint16_t places[ENCODE_ROOM]; /* of the shifts, in `closed` */
    size_t count = 0;
    size_t place_count = 0;
    uint64_t next_kept = VEC_NAME(find_codes)(codes) & first_bits(size);
    uint64_t next_shifts = VEC_NAME(find_shifts)(codes, slots, next_kept, view->shifted);
    for (size_t at = ENCODE_BLOCK; at - ENCODE_BLOCK < size; at += ENCODE_BLOCK) {
        uint64_t kept = next_kept;
        uint64_t shifts = next_shifts;
        uint16_t *place = places + place_count;
        place_count += BC_BIT_COUNT(shifts);
        next_kept = VEC_NAME(find_codes)(codes + at) & first_bits(size - at);
        next_shifts = VEC_NAME(find_shifts)(codes + at, slots + at, next_kept,
                                            (view->shifted + place_count) % 2);
        VEC_NAME(write_block)(codes + at - ENCODE_BLOCK, kept, has_few_gaps, closed + count);
        /* Two at a time, needed or not, so that the loop's end is easier to predict. */
        do {
#pragma GCC unroll 2
            for (size_t i = 0; i < 2; i++) {
                *place++ = (uint16_t)(count + BC_BIT_COUNT(kept & (shifts - 1) & ~shifts));
                shifts &= shifts - 1;
            }
        } while (shifts != 0);
        count += BC_BIT_COUNT(kept);
    }
    size_t done = 0;
    unsigned shifted = view->shifted;
    for (size_t i = 0; i < place_count; done = places[i++], shifted ^= 1) {
        out = VEC_NAME(copy_stretch)(closed + done, places[i] - done, out);
        *out++ = BC_ESCAPE;
        *out++ = (uint8_t)(BC_G2_TO_RIGHT + shifted);
    }
    view->shifted = shifted;
    return VEC_NAME(copy_stretch)(closed + done, count - done, out);
}

BC_INLINE VEC_TARGET uint8_t *VEC_NAME(write_batch)(bc_encode_view *view, const encode_batch *batch,
                                                    bool shifts, bool has_few_gaps, uint8_t *out) {
    size_t at = 0;
    for (size_t i = 0;; i++) {
        const encoded_insert *insert = batch->inserts + i;
        size_t size = (i < batch->insert_count ? insert->at : batch->end) - at;
        const uint8_t *codes = batch->codes.bytes + at;
        out = shifts && (batch->has_g2 || view->shifted != 0)
                  ? VEC_NAME(write_shifted)(view, codes, batch->slots.bytes + at, size,
                                            has_few_gaps, out)
                  : VEC_NAME(write_unshifted)(codes, size, has_few_gaps, out);
        if (i == batch->insert_count) {
            return out;
        }
        memcpy(out, insert->codes, sizeof insert->codes);
        out += insert->count;
        at = insert->end;
    }
}
