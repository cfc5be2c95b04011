/* The decoding kernel for code pages. They have no marks to move and no shifts to follow, so one
 * pass looks up the UTF-8 of each byte and closes the gaps. */

/* Returns the new end of the output, or NULL if the vector needs the scalar loop. */
BC_INLINE VEC_TARGET uint8_t *VEC_NAME(decode_page_vector)(const bc_planes *upper, vec bytes,
                                                           uint8_t *out) {
    lanes high = vec_high(bytes);
    if (!lanes_any(high)) {
        vec_store(out, bytes);
        return out + VEC_WIDTH;
    }
    vec first = vec_select(high, vec_lookup128(upper->utf8[0], bytes), bytes);
    /* Zero is a code with no cell, or else NUL, which would be taken for a gap. */
    if (BC_UNLIKELY(lanes_any(vec_is(first, 0)))) {
        return NULL;
    }
    vec second = vec_select(high, vec_lookup128(upper->utf8[1], bytes), vec_splat(0));
    if (!lanes_any(vec_is(first & 0xE0, 0xE0))) {
        return vec_store_pairs(out, first, second);
    }
    vec third = vec_select(high, vec_lookup128(upper->utf8[2], bytes), vec_splat(0));
    return vec_store_triples(out, first, second, third);
}

static VEC_TARGET void VEC_NAME(decode_page)(const bc_set *upper, bc_span *span) {
    const ptrdiff_t most_written = (BC_PLANE_COUNT + 2) * VEC_WIDTH;
    const bc_planes *planes = upper->planes;
    bc_span left = *span;
    while (left.in_end - left.in >= VEC_WIDTH && left.out_end - left.out >= most_written) {
        const uint8_t *next = left.in + VEC_WIDTH;
        uint8_t *out = VEC_NAME(decode_page_vector)(planes, vec_load(left.in), left.out);
        if (BC_UNLIKELY(out == NULL)) {
            *span = (bc_span){left.in, next, left.out, left.out_end};
            decode_page_scalar(upper, span);
            span->in_end = left.in_end;
            if (span->in != next) {
                return;
            }
            out = span->out;
        }
        left.in = next;
        left.out = out;
    }
    *span = left;
    decode_page_scalar(upper, span);
}
