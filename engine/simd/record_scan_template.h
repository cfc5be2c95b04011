/* The scans of record_scan.h. No guard: see vector.h. */
#include "simd/bits_template.h"

/* The bits of the first `size` bytes of a vector. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(first_bits)(size_t size) {
    return size >= 64 ? UINT64_MAX : ((uint64_t)1 << size) - 1;
}

BC_INLINE VEC_TARGET lanes VEC_NAME(references)(vec here, vec next) {
    return vec_is(here, '&') & vec_is(next, '#');
}

/* Zero where a pair of bytes has a trait. Few records have any, so one test serves for all. */
BC_INLINE VEC_TARGET vec VEC_NAME(rare_pairs)(vec here, vec next) {
    vec first = vec_lookup_low(rare_firsts, here) ^ here;
    vec second = vec_lookup_low(rare_seconds, here) ^ vec_least(next, vec_splat(0x80));
    return vec_least(first | second, here ^ '{');
}

static BC_NOINLINE VEC_TARGET unsigned VEC_NAME(survey_pairs)(const uint8_t *bytes, size_t size) {
    unsigned traits = 0;
    for (size_t at = 0; at + 1 < size; at += VEC_WIDTH) {
        vec pairs = VEC_NAME(rare_pairs)(vec_load(bytes + at), vec_load(bytes + at + 1));
        for (uint64_t bits = lanes_bits(vec_is(pairs, 0)) & VEC_NAME(first_bits)(size - at - 1);
             bits != 0; bits &= bits - 1) {
            traits |= traits_of_pair(bytes + at + __builtin_ctzll(bits));
        }
    }
    return traits;
}

static VEC_TARGET bc_survey VEC_NAME(survey)(const uint8_t *bytes, size_t size) {
    const vec field_end = vec_splat(BC_FIELD_END);
    vec all = vec_splat(0);
    vec lowest = field_end;
    vec pairs = field_end;
    int field_ends = 0;
    const uint8_t *at = bytes;
    for (const uint8_t *end = at + (size & ~(size_t)(VEC_WIDTH - 1)); at != end; at += VEC_WIDTH) {
        vec here = vec_load(at);
        all |= here;
        lowest = vec_least(lowest, here);
        pairs = vec_least(pairs, VEC_NAME(rare_pairs)(here, vec_load(at + 1)));
        field_ends += __builtin_popcountll(lanes_bits(vec_equal(here, field_end)));
    }
    vec here = vec_load(at);
    uint64_t inside = VEC_NAME(first_bits)(size % VEC_WIDTH);
    uint64_t high = lanes_bits(vec_high(all)) | (lanes_bits(vec_high(here)) & inside);
    uint64_t control = lanes_bits(vec_below(lowest, field_end)) |
                       (lanes_bits(vec_below(here, field_end)) & inside);
    uint64_t pair = lanes_bits(vec_is(pairs, 0)) |
                    (lanes_bits(vec_is(VEC_NAME(rare_pairs)(here, vec_load(at + 1)), 0)) & inside);
    field_ends += __builtin_popcountll(lanes_bits(vec_equal(here, field_end)) & inside);
    unsigned traits = (high != 0 ? BC_HAS_HIGH : 0U) | (control != 0 ? BC_HAS_CONTROL : 0U);
    return (bc_survey){traits | (pair != 0 ? VEC_NAME(survey_pairs)(bytes, size) : 0U),
                       (uint32_t)field_ends};
}

static VEC_TARGET size_t VEC_NAME(find_special)(const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size; at += VEC_WIDTH) {
        vec here = vec_load(bytes + at);
        lanes special = vec_high(here) | vec_below(here, vec_splat(BC_FIELD_END)) |
                        VEC_NAME(references)(here, vec_load(bytes + at + 1));
        uint64_t bits = lanes_bits(special) & VEC_NAME(first_bits)(size - at);
        if (bits != 0) {
            return at + (size_t)__builtin_ctzll(bits);
        }
    }
    return size;
}

static VEC_TARGET size_t VEC_NAME(find_masked)(const uint8_t *bytes, size_t size, uint8_t mask,
                                               uint8_t value) {
    for (size_t at = 0; at < size; at += 64) {
        uint64_t bits = VEC_NAME(masked_bits)(bytes + at, mask, value);
        if (bits != 0) {
            return bc_least(at + (size_t)__builtin_ctzll(bits), size);
        }
    }
    return size;
}

static VEC_TARGET size_t VEC_NAME(find_latin1_pair)(const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size; at += VEC_WIDTH) {
        uint64_t bits = lanes_bits(vec_is(vec_load(bytes + at), LATIN1_LETTER_LEAD) &
                                   vec_high(vec_load(bytes + at + 2)));
        if (bits != 0) {
            return bc_least(at + (size_t)__builtin_ctzll(bits), size);
        }
    }
    return size;
}

static VEC_TARGET size_t VEC_NAME(count)(const uint8_t *bytes, size_t size, uint8_t byte) {
    size_t count = 0;
    size_t at = 0;
    for (; at + VEC_WIDTH <= size; at += VEC_WIDTH) {
        count += (size_t)__builtin_popcountll(lanes_bits(vec_is(vec_load(bytes + at), byte)));
    }
    uint64_t rest = lanes_bits(vec_is(vec_load(bytes + at), byte));
    return count + (size_t)__builtin_popcountll(rest & VEC_NAME(first_bits)(size - at));
}

BC_INLINE VEC_TARGET uint32_t *VEC_NAME(store_offsets)(uint32_t *out, uint64_t bits, size_t start) {
    uint32_t *end = out + __builtin_popcountll(bits);
#if VEC_WIDTH == 64
    vec_store_places(out, bits, (uint32_t)start);
#else
    /* Four at a time whether they are there or not, since a branch on each is unpredictable. */
    do {
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++, bits &= bits - 1) {
            *out++ = (uint32_t)start + VEC_NAME(count_low_zeros)(bits);
        }
    } while (BC_UNLIKELY(out < end));
#endif
    return end;
}

static VEC_TARGET size_t VEC_NAME(find_each)(uint32_t *offsets, const uint8_t *bytes, size_t size,
                                             uint8_t byte) {
    uint32_t *out = offsets;
    size_t at = 0;
    for (; size - at >= 64; at += 64) {
        out = VEC_NAME(store_offsets)(out, VEC_NAME(masked_bits)(bytes + at, 0xFF, byte), at);
    }
    uint64_t rest = VEC_NAME(masked_bits)(bytes + at, 0xFF, byte) & VEC_NAME(first_bits)(size - at);
    return (size_t)(VEC_NAME(store_offsets)(out, rest, at) - offsets);
}

static VEC_TARGET bool VEC_NAME(hide_codes)(uint8_t *copy, uint8_t *codes, const uint8_t *bytes,
                                            size_t size) {
    uint8_t *end = codes;
    for (size_t at = 0; at < size; at += VEC_WIDTH) {
        vec here = vec_load(bytes + at);
        lanes is_code = vec_is(vec_load(bytes + at - 1), BC_DELIMITER);
        vec_store(copy + at, vec_select(is_code, vec_splat(BC_HIDDEN_CODE), here));
        end = vec_store_kept(end, here, lanes_bits(is_code) & VEC_NAME(first_bits)(size - at));
    }
    uint64_t faults = 0;
    for (; codes < end; codes += VEC_WIDTH) {
        vec some = vec_load(codes);
        lanes is_odd = ~vec_below(some - ' ', vec_splat(BC_DELETE - ' ')) | vec_is(some, '&');
        faults |= lanes_bits(is_odd) & VEC_NAME(first_bits)((size_t)(end - codes));
    }
    return faults == 0;
}

/* Adding the bit of an escape to a row of ones carries to the first zero, which is where its set
 * ends: at a return to ASCII, or at a separator. */
static VEC_TARGET bool VEC_NAME(may_end_escaped)(const uint8_t *bytes, size_t size) {
    uint64_t found = 0;
    bool carry = false;
    for (size_t at = 0; at < size; at += 64) {
        uint64_t calls = 0, stops = 0, delimiters = 0;
#pragma GCC unroll 4
        for (size_t part = 0; part < 64; part += VEC_WIDTH) {
            const uint8_t *some = bytes + at + part;
            vec here = vec_load(some), next = vec_load(some + 1), third = vec_load(some + 2);
            lanes is_escape = vec_is(here, BC_ESCAPE);
            lanes returns = is_escape & vec_is(next, '(') & vec_is(third, 'B');
            lanes is_for_g0 = vec_is(next, '(') | vec_is(next, ',') | vec_is(next, '$');
            calls |= lanes_bits(is_escape & is_for_g0 & ~returns) << part;
            stops |= lanes_bits(returns | vec_is(here | 1, BC_DELIMITER)) << part;
            delimiters |= lanes_bits(vec_is(here, BC_DELIMITER) & ~vec_is(third, BC_ESCAPE))
                          << part;
        }
        uint64_t sum = 0;
        bool overflows = __builtin_add_overflow(~stops, calls, &sum);
        carry = __builtin_add_overflow(sum, carry, &sum) | overflows;
        found |= sum & delimiters & VEC_NAME(first_bits)(size - at);
    }
    return found != 0;
}

/* The value of the four digits in each number, as join_digits() finds it. */
BC_INLINE VEC_TARGET vec32 VEC_NAME(join_digits)(vec32 digits) {
    vec16 pairs = (vec16)digits * (10 * 0x100 + 1) >> 8;
    return (vec32)pairs * (100 * 0x10000 + 1) >> 16;
}

static VEC_TARGET bool VEC_NAME(read_entries)(uint32_t *starts, const uint8_t *bytes, size_t size,
                                              size_t count) {
    const size_t step = VEC_WIDTH / sizeof *starts;
    if (BC_UNLIKELY((count + step) * ENTRY_SIZE > size + BC_SCAN_SLACK)) {
        return read_entries_scalar(starts, bytes, size, count);
    }
    const vec32 none = {0};
    const vec nine = vec_splat(9);
    vec32 ends = none;
    uint64_t faults = starts[0] = 0;
    for (size_t i = 0; i < count; i += step) {
        vec32 thirds[3];
        vec_load_thirds(bytes + i * ENTRY_SIZE, thirds);
        vec tag = (vec)thirds[0] - (vec)(none + least_of_tag);
        vec middle = (vec)thirds[1] - '0';
        vec last = (vec)thirds[2] - '0';
        vec excess = (vec_least(tag, (vec)(none + range_of_tag)) ^ tag) |
                     (vec_least(middle, nine) ^ middle) | (vec_least(last, nine) ^ last);
        vec32 length = VEC_NAME(join_digits)((vec32)tag >> 24 | (vec32)middle << 8);
        vec32 start = ((vec32)middle >> 24) * 10000 + VEC_NAME(join_digits)((vec32)last);
        excess |= (vec)((length - 1) >> 31 | (start ^ vec_follow(ends, start + length)));
        ends = start + length;
        vec_store((uint8_t *)(starts + i + 1), (vec)ends);
        faults |= lanes_bits(vec_shares(excess, excess)) &
                  VEC_NAME(first_bits)((count - i) * sizeof *starts);
    }
    return faults == 0;
}

static const bc_record_scans VEC_NAME(scans) = {
    VEC_NAME(survey),           VEC_NAME(find_special),    VEC_NAME(find_masked),
    VEC_NAME(find_latin1_pair), VEC_NAME(count),           VEC_NAME(find_each),
    VEC_NAME(hide_codes),       VEC_NAME(may_end_escaped), VEC_NAME(read_entries)};
