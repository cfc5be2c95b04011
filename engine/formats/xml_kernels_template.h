/* The kernels of xml_kernels.c. No guard: see simd/vector.h. */

/* A name follows "<", "/" or ":". Those of record, leader and metadata have "e" second, and that of
 * collection has "l" third; no field's has either. Returns the sign before the name, or the end. */
static VEC_TARGET const uint8_t *VEC_NAME(find_notable_name)(const uint8_t *at,
                                                             const uint8_t *end) {
    const vec small = vec_splat(0x20);
    for (; at < end; at += VEC_WIDTH) {
        vec sign = vec_load(at);
        vec first = vec_load(at + 1);
        lanes found =
            (vec_is(sign, '<') | vec_is(sign, '/') | vec_is(sign, ':')) &
            (vec_is(first, '!') | vec_is(first, '?') | vec_is(vec_load(at + 2) | small, 'e') |
             vec_is(vec_load(at + 3) | small, 'l'));
        if (lanes_any(found)) {
            at += __builtin_ctzll(lanes_bits(found));
            break;
        }
    }
    return at < end ? at : end;
}

BC_INLINE VEC_TARGET uint64_t VEC_NAME(differing)(const uint8_t *one, const uint8_t *other) {
    uint64_t same = 0;
#pragma GCC unroll 4
    for (size_t part = 0; part < BLOCK; part += VEC_WIDTH) {
        same |= lanes_bits(vec_equal(vec_load(one + part), vec_load(other + part))) << part;
    }
    return ~same;
}

BC_INLINE VEC_TARGET bool VEC_NAME(matches)(const bc_tag_pattern *pattern, const uint8_t *at,
                                            const uint8_t *end) {
    return (size_t)pattern->size - 1 < bc_size_between(at, end) &&
           (VEC_NAME(differing)(at, pattern->bytes) & pattern->fixed[0]) == 0 &&
           (pattern->size <= BLOCK ||
            (VEC_NAME(differing)(at + BLOCK, pattern->bytes + BLOCK) & pattern->fixed[1]) == 0);
}

/* Adds text, and passes the end tag after it. */
BC_INLINE VEC_TARGET bool VEC_NAME(add_value)(cursor *now, const bounds *within,
                                              bc_element element) {
    const bc_tag_pattern *closing = &within->patterns->end[bc_pattern_index(element)];
    do {
        mark_place(now, within, now->at);
        uint64_t stops = 0;
        for (;; now->at += BLOCK, now->out += BLOCK) {
            if (now->at >= within->end) {
                return false;
            }
#pragma GCC unroll 4
            for (size_t part = 0; part < BLOCK; part += VEC_WIDTH) {
                vec here = vec_load(now->at + part);
                vec_store(now->out + part, here);
                /* One comparison finds both "<" and ">". */
                stops |= lanes_bits(vec_below(here, vec_splat(' ')) | vec_is(here, '&') |
                                    vec_is(here | vec_splat('<' ^ '>'), '>'))
                         << part;
            }
            if (stops != 0) {
                break;
            }
        }
        now->at += __builtin_ctzll(stops);
        now->out += __builtin_ctzll(stops);
        if (now->at >= within->end) {
            return false;
        }
    } while (BC_UNLIKELY(*now->at == '&') && add_reference(now, within));
    bool is_closed = VEC_NAME(matches)(closing, now->at, within->end);
    now->at += closing->size;
    return is_closed;
}

BC_INLINE VEC_TARGET bool VEC_NAME(add_subfields)(cursor *now, const bounds *within) {
    const bc_tag_pattern *opening = &within->patterns->start[bc_pattern_index(BC_SUBFIELD)];
    const bc_tag_pattern *closing = &within->patterns->end[bc_pattern_index(BC_DATAFIELD)];
    while (VEC_NAME(matches)(opening, now->at, within->end)) {
        bool is_usual = add_code(now, opening);
        now->at += opening->size;
        if (!is_usual || !VEC_NAME(add_value)(now, within, BC_SUBFIELD)) {
            return false;
        }
    }
    bool is_closed = VEC_NAME(matches)(closing, now->at, within->end);
    now->at += closing->size;
    return is_closed;
}

/* Moves `done` on by whole fields only. */
static VEC_TARGET void VEC_NAME(add_fields)(cursor *done, const bounds *given) {
    const bounds within = *given; /* or each store would seem to change it */
    const bc_tag_pattern *data = &within.patterns->start[bc_pattern_index(BC_DATAFIELD)];
    const bc_tag_pattern *control = &within.patterns->start[bc_pattern_index(BC_CONTROLFIELD)];
    for (cursor now = *done;; *done = now) {
        bool is_added = false;
        if (VEC_NAME(matches)(data, now.at, within.end)) {
            is_added = add_tag(&now, &within, data) && add_indicators(&now, data);
            now.at += data->size;
            is_added = is_added && VEC_NAME(add_subfields)(&now, &within);
        } else if (VEC_NAME(matches)(control, now.at, within.end)) {
            is_added = add_tag(&now, &within, control);
            now.at += control->size;
            is_added = is_added && VEC_NAME(add_value)(&now, &within, BC_CONTROLFIELD);
        }
        if (!is_added) {
            return;
        }
        close_field(&now, &within);
    }
}
