/* The scans of record_scan.h. No guard: see vector.h. */

/* The bits of the first `size` bytes of a vector. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(first_bits)(size_t size) {
    return size >= 64 ? UINT64_MAX : ((uint64_t)1 << size) - 1;
}

BC_INLINE VEC_TARGET lanes VEC_NAME(references)(vec here, vec next) {
    return vec_is(here, '&') & vec_is(next, '#');
}

static VEC_TARGET bc_survey VEC_NAME(survey)(const uint8_t *bytes, size_t size) {
    const vec field_end = vec_splat(BC_FIELD_END);
    vec all = vec_splat(0);
    lanes controls = vec_high(all);
    lanes references = controls;
    lanes high_codes = controls;
    int field_ends = 0;
    size_t at = 0;
    for (; at + VEC_WIDTH < size; at += VEC_WIDTH) {
        vec here = vec_load(bytes + at);
        vec next = vec_load(bytes + at + 1);
        all |= here;
        controls |= vec_below(here, field_end);
        references |= VEC_NAME(references)(here, next);
        high_codes |= vec_is(here, BC_DELIMITER) & vec_high(next);
        field_ends += __builtin_popcountll(lanes_bits(vec_equal(here, field_end)));
    }
    vec here = vec_load(bytes + at);
    vec next = vec_load(bytes + at + 1);
    uint64_t inside = VEC_NAME(first_bits)(size - at);
    uint64_t pairs = inside >> 1;
    uint64_t high = lanes_bits(vec_high(all)) | (lanes_bits(vec_high(here)) & inside);
    uint64_t control = lanes_bits(controls) | (lanes_bits(vec_below(here, field_end)) & inside);
    uint64_t reference =
        lanes_bits(references) | (lanes_bits(VEC_NAME(references)(here, next)) & pairs);
    uint64_t high_code =
        lanes_bits(high_codes) | (lanes_bits(vec_is(here, BC_DELIMITER) & vec_high(next)) & pairs);
    field_ends += __builtin_popcountll(lanes_bits(vec_equal(here, field_end)) & inside);
    unsigned traits = (high != 0 ? BC_HAS_HIGH : 0U) | (control != 0 ? BC_HAS_CONTROL : 0U) |
                      (reference != 0 ? BC_HAS_REFERENCE : 0U) |
                      (high_code != 0 ? BC_HAS_HIGH_CODE : 0U);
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

static const bc_record_scans VEC_NAME(scans) = {VEC_NAME(survey), VEC_NAME(find_special),
                                                VEC_NAME(copy), VEC_NAME(count)};
