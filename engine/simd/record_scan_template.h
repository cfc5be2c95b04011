/* The scans of record_scan.h. No guard: see vector.h. */

/* The bits of the first `size` bytes of a vector. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(first_bits)(size_t size) {
    return size >= 64 ? UINT64_MAX : ((uint64_t)1 << size) - 1;
}

BC_INLINE VEC_TARGET lanes VEC_NAME(references)(vec here, vec next) {
    return vec_is(here, '&') & vec_is(next, '#');
}

BC_INLINE VEC_TARGET lanes VEC_NAME(code_signs)(vec here, vec next) {
    vec low = here & 15;
    return (vec_equal(here, vec_lookup16(code_signs, low)) &
            vec_equal(next, vec_lookup16(after_code_signs, low))) |
           vec_is(here, '{');
}

BC_INLINE VEC_TARGET unsigned VEC_NAME(trait_if)(uint64_t bits, bc_trait trait) {
    return bits != 0 ? trait : 0U;
}

BC_INLINE VEC_TARGET lanes VEC_NAME(high_codes)(vec here, vec next) {
    return vec_is(here, BC_DELIMITER) & vec_high(next);
}

/* Doubling a byte brings bit 6 to the top. */
BC_INLINE VEC_TARGET lanes VEC_NAME(utf8_pairs)(vec here, vec next) {
    return vec_high(here & (here + here) & next & ~(next + next));
}

/* The traits that only bytes with a high one among them can have. */
BC_INLINE VEC_TARGET unsigned VEC_NAME(survey_high)(const uint8_t *bytes, size_t size) {
    lanes codes = vec_high(vec_splat(0));
    lanes pairs = codes;
    size_t at = 0;
    for (; at + VEC_WIDTH < size; at += VEC_WIDTH) {
        vec here = vec_load(bytes + at);
        vec next = vec_load(bytes + at + 1);
        codes |= VEC_NAME(high_codes)(here, next);
        pairs |= VEC_NAME(utf8_pairs)(here, next);
    }
    vec here = vec_load(bytes + at);
    vec next = vec_load(bytes + at + 1);
    uint64_t inside = VEC_NAME(first_bits)(size - at) >> 1;
    uint64_t code = lanes_bits(codes) | (lanes_bits(VEC_NAME(high_codes)(here, next)) & inside);
    uint64_t pair = lanes_bits(pairs) | (lanes_bits(VEC_NAME(utf8_pairs)(here, next)) & inside);
    return BC_HAS_HIGH | VEC_NAME(trait_if)(code, BC_HAS_HIGH_CODE) |
           VEC_NAME(trait_if)(pair, BC_HAS_UTF8_PAIR);
}

/* For bytes that have the sign of some code. */
BC_INLINE VEC_TARGET unsigned VEC_NAME(survey_codes)(const uint8_t *bytes, size_t size) {
    uint64_t found = 0;
    for (size_t at = 0; at + 1 < size && found == 0; at += VEC_WIDTH) {
        found = lanes_bits(VEC_NAME(references)(vec_load(bytes + at), vec_load(bytes + at + 1))) &
                VEC_NAME(first_bits)(size - at - 1);
    }
    return BC_HAS_CODE_SIGN | VEC_NAME(trait_if)(found, BC_HAS_REFERENCE);
}

static VEC_TARGET bc_survey VEC_NAME(survey)(const uint8_t *bytes, size_t size) {
    const vec field_end = vec_splat(BC_FIELD_END);
    vec all = vec_splat(0);
    lanes controls = vec_high(all);
    lanes signs = controls;
    int field_ends = 0;
    size_t at = 0;
    for (; at + VEC_WIDTH < size; at += VEC_WIDTH) {
        vec here = vec_load(bytes + at);
        all |= here;
        controls |= vec_below(here, field_end);
        signs |= VEC_NAME(code_signs)(here, vec_load(bytes + at + 1));
        field_ends += __builtin_popcountll(lanes_bits(vec_equal(here, field_end)));
    }
    vec here = vec_load(bytes + at);
    vec next = vec_load(bytes + at + 1);
    uint64_t inside = VEC_NAME(first_bits)(size - at);
    uint64_t high = lanes_bits(vec_high(all)) | (lanes_bits(vec_high(here)) & inside);
    uint64_t control = lanes_bits(controls) | (lanes_bits(vec_below(here, field_end)) & inside);
    field_ends += __builtin_popcountll(lanes_bits(vec_equal(here, field_end)) & inside);
    uint64_t sign =
        lanes_bits(signs) | (lanes_bits(VEC_NAME(code_signs)(here, next)) & inside >> 1);
    unsigned traits = VEC_NAME(trait_if)(control, BC_HAS_CONTROL) |
                      (sign != 0 ? VEC_NAME(survey_codes)(bytes, size) : 0U) |
                      (high != 0 ? VEC_NAME(survey_high)(bytes, size) : 0U);
    return (bc_survey){traits, (uint32_t)field_ends};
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
        uint64_t bits = 0;
#pragma GCC unroll 4
        for (size_t part = 0; part < 64; part += VEC_WIDTH) {
            bits |= lanes_bits(vec_is(vec_load(bytes + at + part) & mask, value)) << part;
        }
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

static VEC_TARGET size_t VEC_NAME(copy)(uint8_t *out, const uint8_t *bytes, size_t size,
                                        const bc_stops *stops) {
    const bc_stops own = *stops; /* or each store would seem to change them */
    for (size_t at = 0;; at += VEC_WIDTH) {
        vec here = vec_load(bytes + at);
        vec_store(out + at, here);
        uint64_t bits =
            lanes_bits(vec_below(here, vec_splat(own.below)) | vec_is(here, own.also[0]) |
                       vec_is(here, own.also[1]) | vec_is(here, own.also[2]) |
                       vec_is(here, own.also[3]) | vec_is(here, own.also[4]));
        bits |= size - at < VEC_WIDTH ? (uint64_t)1 << (size - at) : 0;
        if (bits != 0) {
            return at + (size_t)__builtin_ctzll(bits);
        }
    }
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

static VEC_TARGET size_t VEC_NAME(find_field_ends)(uint32_t *offsets, const uint8_t *bytes,
                                                   size_t size) {
    size_t count = 0;
    for (size_t at = 0; at < size; at += 64) {
        uint64_t bits = 0;
#pragma GCC unroll 4
        for (size_t part = 0; part < 64; part += VEC_WIDTH) {
            bits |= lanes_bits(vec_is(vec_load(bytes + at + part), BC_FIELD_END)) << part;
        }
        bits &= VEC_NAME(first_bits)(size - at);
        uint32_t *out = offsets + count;
        count += (size_t)__builtin_popcountll(bits);
        /* Four at a time whether they are there or not, since a branch on each is unpredictable. */
        do {
#pragma GCC unroll 4
            for (int i = 0; i < 4; i++, bits &= bits - 1) {
                *out++ = (uint32_t)at + (uint32_t)__builtin_ctzll(bits | UINT64_C(1) << 63);
            }
        } while (bits != 0);
    }
    return count;
}

static VEC_TARGET void VEC_NAME(swap_separators)(uint8_t *out, const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size; at += VEC_WIDTH) {
        vec here = vec_load(bytes + at);
        vec low = here & 15;
        vec_store(out + at, vec_select(vec_equal(here, vec_lookup16(swapped_bytes, low)),
                                       vec_lookup16(swap_partners, low), here));
    }
}

static VEC_TARGET bool VEC_NAME(are_digits)(const uint8_t *bytes, size_t size) {
    uint64_t others = 0;
    for (size_t at = 0; at < size; at += VEC_WIDTH) {
        others |= lanes_bits(vec_below(vec_splat(9), vec_load(bytes + at) - '0')) &
                  VEC_NAME(first_bits)(size - at);
    }
    return others == 0;
}

static const bc_record_scans VEC_NAME(scans) = {VEC_NAME(survey),
                                                VEC_NAME(find_special),
                                                VEC_NAME(find_masked),
                                                VEC_NAME(find_latin1_pair),
                                                VEC_NAME(copy),
                                                VEC_NAME(count),
                                                VEC_NAME(find_field_ends),
                                                VEC_NAME(swap_separators),
                                                VEC_NAME(are_digits)};
