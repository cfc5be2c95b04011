/* The encoding kernel's last step: it closes the gaps, and puts in the shifts and the inserts.
 * No guard: see vector.h. */

/* Writes the codes of a block that are in `wanted`, and sets `kept` to those that are no gap. */
BC_INLINE VEC_TARGET uint8_t *VEC_NAME(write_block)(const uint8_t *codes, uint64_t wanted,
                                                    bool has_few_gaps, uint64_t *kept,
                                                    uint8_t *out) {
    vec block[BLOCK_VECTORS];
    lanes gaps[BLOCK_VECTORS];
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        block[i] = vec_load(codes + i * VEC_WIDTH);
        gaps[i] = vec_is(block[i], 0);
    }
    uint64_t bits = *kept = ~VEC_NAME(block_bits)(gaps) & wanted;
    /* AVX-512 closes gaps in one instruction, which is cheaper than a branch. */
    if (VEC_WIDTH < 64 && has_few_gaps && bits == ~0ULL) {
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            vec_store(out + i * VEC_WIDTH, block[i]);
        }
        return out + ENCODE_BLOCK;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        out = vec_store_kept(out, block[i], bits >> i * VEC_WIDTH);
    }
    return out;
}

BC_INLINE uint64_t VEC_NAME(first_bits)(size_t count) {
    return count < ENCODE_BLOCK ? (1ULL << count) - 1 : ~0ULL;
}

static VEC_TARGET uint8_t *VEC_NAME(write_unshifted)(const uint8_t *codes, size_t size,
                                                     bool has_few_gaps, uint8_t *out) {
    uint64_t kept = 0;
    for (; size > ENCODE_BLOCK; size -= ENCODE_BLOCK, codes += ENCODE_BLOCK) {
        out = VEC_NAME(write_block)(codes, ~0ULL, has_few_gaps, &kept, out);
    }
    return VEC_NAME(write_block)(codes, VEC_NAME(first_bits)(size), false, &kept, out);
}

/* The units of a block that need the other slot than the last unit which needed any. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(find_shifts)(const uint8_t *classes, uint64_t kept,
                                                    uint64_t shifted) {
    lanes not_g1[BLOCK_VECTORS], not_g2[BLOCK_VECTORS];
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        vec here = vec_load(classes + i * VEC_WIDTH);
        not_g1[i] = vec_is(here & BC_CLASS_G1, 0);
        not_g2[i] = vec_is(here & BC_CLASS_G2, 0);
    }
    uint64_t in_g2 = ~VEC_NAME(block_bits)(not_g2) & kept;
    uint64_t in_neither = (VEC_NAME(block_bits)(not_g1) | ~kept) & ~in_g2;
    /* The carry from each unit of G2 runs through those in neither slot, and sets the next. */
    uint64_t after_g2 = in_neither + (in_g2 << 1 | shifted);
    return (after_g2 ^ in_g2) & ~in_neither;
}

/* Copies by whole blocks, so that the usual short stretch takes no loop. */
BC_INLINE VEC_TARGET uint8_t *VEC_NAME(copy_stretch)(const uint8_t *codes, size_t size,
                                                     uint8_t *out) {
    size_t at = 0;
    do {
#pragma GCC unroll 4
        for (size_t i = 0; i < ENCODE_BLOCK; i += VEC_WIDTH) {
            vec_store(out + at + i, vec_load(codes + at + i));
        }
        at += ENCODE_BLOCK;
    } while (at < size);
    return out + size;
}

static __attribute__((unused)) VEC_TARGET uint8_t *
VEC_NAME(write_shifted)(bc_encode_view *view, const uint8_t *codes, const uint8_t *classes,
                        size_t size, bool has_few_gaps, uint8_t *out) {
    uint8_t closed[ENCODE_ROOM];
    uint16_t places[ENCODE_ROOM]; /* of the shifts, in `closed` */
    size_t count = 0;
    size_t place_count = 0;
    for (size_t at = 0; at < size; at += ENCODE_BLOCK) {
        uint64_t kept = 0;
        VEC_NAME(write_block)
        (codes + at, VEC_NAME(first_bits)(size - at), has_few_gaps, &kept, closed + count);
        uint64_t shifts =
            VEC_NAME(find_shifts)(classes + at, kept, (view->shifted + place_count) % 2);
        uint16_t *place = places + place_count;
        place_count += BC_BIT_COUNT(shifts);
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
                  ? VEC_NAME(write_shifted)(view, codes, batch->classes.bytes + at, size,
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
