/* The kernels of clusters.h, included by clusters.c once for each instruction set. A VEC_WIDTH of 1
 * gives the scalar ones. */

BC_INLINE VEC_TARGET word VEC_NAME(classify)(const uint8_t *at, const bc_suspect_filter *filter) {
    word found = {0, 0};
#if VEC_WIDTH == 1
    uint64_t leads = 0;
    for (unsigned i = 0; i < WORD; i += 8) {
        uint64_t bytes = load_eight(at + i);
        leads |= top_bits(bytes & bytes << 1) << i;
        found.tails |= top_bits(bytes & ~(bytes << 1)) << i;
    }
    for (; leads != 0; leads &= leads - 1) {
        int i = __builtin_ctzll(leads);
        bool is_suspect = (filter->by_lead[at[i] & 63] & filter->by_second[at[i + 1] & 63]) != 0;
        found.suspects |= (uint64_t)is_suspect << i;
    }
#else
#pragma GCC unroll 4
    for (unsigned i = 0; i < WORD; i += VEC_WIDTH) {
        vec first = vec_load(at + i);
        uint64_t high = lanes_bits(vec_high(first));
        uint64_t bit6 = lanes_bits(vec_high(first + first));
        lanes shared = vec_shares(vec_lookup64(filter->by_lead, first),
                                  vec_lookup64(filter->by_second, vec_load(at + i + 1)));
        found.suspects |= (lanes_bits(shared) & high & bit6) << i;
        found.tails |= (high & ~bit6) << i;
    }
#endif
    return found;
}

BC_INLINE VEC_TARGET size_t VEC_NAME(list)(uint16_t *list, uint64_t bits, size_t base) {
#if VEC_WIDTH == 64
    const __m512i places = _mm512_set_epi64(
        0x3F3E3D3C3B3A3938, 0x3736353433323130, 0x2F2E2D2C2B2A2928, 0x2726252423222120,
        0x1F1E1D1C1B1A1918, 0x1716151413121110, 0x0F0E0D0C0B0A0908, 0x0706050403020100);
    /* Merging, not zeroing, avoids a false dependency on Zen 4 and 5. */
    __m256i packed = _mm512_castsi512_si256(_mm512_mask_compress_epi8(places, bits, places));
    _mm512_storeu_si512(
        list, _mm512_add_epi16(_mm512_cvtepu8_epi16(packed), _mm512_set1_epi16((short)base)));
    return (size_t)__builtin_popcountll(bits);
#else
    size_t count = (size_t)__builtin_popcountll(bits);
    /* Listing some too many is cheaper than a loop whose end cannot be foreseen. */
    do {
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
#if VEC_WIDTH == 32
            list[i] = (uint16_t)(base + _tzcnt_u64(bits));
#else
            list[i] = (uint16_t)(base + (size_t)__builtin_ctzll(bits | UINT64_C(1) << 63));
#endif
            bits &= bits - 1;
        }
        list += 8;
    } while (bits != 0);
    return count;
#endif
}

/* Whole batches, so that the compiler uses vectors. */
BC_INLINE VEC_TARGET void VEC_NAME(measure)(bc_clusters *block) {
    enum {
        BATCH = 16
    };
    size_t count = block->count;
    memset(block->starts + count, 0, BATCH * sizeof *block->starts);
    memset(block->ends + count, 0, BATCH * sizeof *block->ends);
    for (size_t first = 0; first < count; first += BATCH) {
        for (size_t i = 0; i < BATCH; i++) {
            uint16_t size = (uint16_t)(block->ends[first + i] - block->starts[first + i]);
            block->sizes[first + i] = size < TOO_LONG ? size : TOO_LONG;
        }
    }
}

static VEC_TARGET void VEC_NAME(find)(bc_clusters *block, const bc_suspect_filter *shared_filter) {
    const bc_suspect_filter filter = *shared_filter; /* which the lists cannot alias */
    const uint8_t *text = block->padded;
    size_t size = block->size;
    size_t start_count = 0;
    size_t end_count = 0;
    uint64_t carry = 0;
    word here = VEC_NAME(classify)(text, &filter);
    here.suspects &= ~UINT64_C(1);
    /* The zero after the block ends its last cluster. */
    for (size_t base = 0; base <= size; base += WORD) {
        word next = VEC_NAME(classify)(text + base + WORD, &filter);
#if VEC_WIDTH == 64
        vec_store(block->patched + base, vec_load(text + base));
#endif
        if ((here.suspects | (next.suspects & 15) | carry) != 0) {
            start_count +=
                VEC_NAME(list)(block->starts + start_count, cluster_starts(here, next), base);
            end_count += VEC_NAME(list)(block->ends + end_count, cluster_ends(here, &carry), base);
        }
        here = next;
    }
    block->count = start_count;
    VEC_NAME(measure)(block);
}

/* Copies the text from `from` to `to`, and up to BC_CLUSTER_SLACK bytes more. Most gaps between
 * marks fit the first move. */
BC_INLINE VEC_TARGET void VEC_NAME(copy_gap)(image into, const uint8_t *text, size_t from,
                                             size_t to) {
#if VEC_WIDTH < 32
    memcpy(place(into, from), text + from, 32);
#else
    _mm256_storeu_si256((__m256i *)place(into, from),
                        _mm256_loadu_si256((const __m256i *)(text + from)));
#endif
    for (from += 32; BC_UNLIKELY(from < to); from += BC_CLUSTER_SLACK) {
#if VEC_WIDTH == 1
        memcpy(place(into, from), text + from, BC_CLUSTER_SLACK);
#else
#pragma GCC unroll 8
        for (size_t i = 0; i < BC_CLUSTER_SLACK; i += VEC_WIDTH) {
            vec_store(place(into, from + i), vec_load(text + from + i));
        }
#endif
    }
}

/* Writes the clusters that are in the hash, up to the first that is not. This is most of the time
 * that dense text takes, and every instruction counts: it calls nothing, so that all it needs stays
 * in registers. */
#if VEC_WIDTH == 64
static VEC_TARGET BC_NOINLINE uint8_t *VEC_NAME(compose)(bc_clusters *block, uint8_t *out) {
    static const __mmask16 masks[TOO_LONG] = {0, 1, 3, 7, 15, 31, 63, 127, 255};
    const size_t count = block->count;
    size_t next = block->next;
    /* Squeezing filler out afterwards is cheaper here than copying each gap. */
#pragma GCC unroll 4
    for (; next < count; next++) {
        uint64_t spelling = spelling_of(block, next);
        const bc_composite *composite = bc_composite_for(spelling);
        const uint8_t *normal = composite->bytes;
        if (BC_UNLIKELY(composite->spelling != spelling)) {
            const bc_cluster_memo *memo = recall(block->memory, spelling);
            if (memo == NULL) {
                break;
            }
            normal = memo->bytes;
        }
        _mm_mask_storeu_epi8(block->patched + block->starts[next], masks[block->sizes[next]],
                             _mm_loadl_epi64((const __m128i *)normal));
    }
    if (next == block->next) {
        return out;
    }
    size_t end = block->ends[next - 1];
    for (size_t at = block->copied; at < end; at += VEC_WIDTH) {
        vec bytes = vec_load(block->patched + at);
        lanes kept = vec_below(bytes, vec_splat(BC_FILLER));
        kept = end - at < VEC_WIDTH ? _bzhi_u64(kept, (unsigned)(end - at)) : kept;
        vec_store(out, (vec)_mm512_mask_compress_epi8((__m512i)bytes, kept, (__m512i)bytes));
        out += __builtin_popcountll(kept);
    }
    block->next = next;
    block->copied = end;
    return out;
}
#else
static VEC_TARGET BC_NOINLINE uint8_t *VEC_NAME(compose)(bc_clusters *block, uint8_t *out) {
    const size_t count = block->count;
    size_t copied = block->copied;
    size_t next = block->next;
    image into = image_at(out, copied);
    for (; next < count; next++) {
        size_t start = block->starts[next];
        uint64_t spelling = spelling_of(block, next);
        const bc_composite *composite = bc_composite_for(spelling);
        if (BC_UNLIKELY(composite->spelling != spelling)) {
            break;
        }
        uint8_t last_filler = composite->bytes[BC_MAX_SPELLING - 1];
        size_t end = block->ends[next];
        VEC_NAME(copy_gap)(into, block->padded, copied, start);
        memcpy(place(into, start), composite->bytes, 4);
        into = into + last_filler - 0xFF;
        copied = end;
    }
    block->next = next;
    block->copied = copied;
    return place(into, copied);
}
#endif

BC_INLINE VEC_TARGET uint8_t *VEC_NAME(copy_up_to)(bc_clusters *block, uint8_t *out, size_t end) {
    size_t size = end - block->copied;
    VEC_NAME(copy_gap)(image_at(out, block->copied), block->padded, block->copied, end);
    block->copied = end;
    return out + size;
}

static VEC_TARGET uint8_t *VEC_NAME(write)(bc_clusters *block, uint8_t *out) {
    const uint8_t *text = block->padded;
    for (;; block->next++) {
        out = block->compose ? VEC_NAME(compose)(block, out) : out;
        if (block->next == block->count) {
            return VEC_NAME(copy_up_to)(block, out, block->size);
        }
        size_t start = block->starts[block->next];
        size_t end = block->ends[block->next];
        const bc_cluster_memo *memo = recall(block->memory, spelling_of(block, block->next));
        if (memo != NULL) {
            out = VEC_NAME(copy_up_to)(block, out, start);
            memcpy(out, memo->bytes, sizeof memo->bytes);
            out += memo->size;
            block->copied = end;
        } else if (is_complete(text + start, text + end, block->compose)) {
            bc_clusters_remember(block, block->next, text + start, end - start);
        } else {
            return VEC_NAME(copy_up_to)(block, out, start);
        }
    }
}
