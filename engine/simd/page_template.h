/* The decoding kernel for ASCII beside a set that has no marks, as in a code page. Nothing has to
 * move, so one pass looks up the UTF-8 of each byte and closes the gaps. */

BC_INLINE VEC_TARGET vec VEC_NAME(upper_plane)(const bc_planes *upper, bool is_page, size_t plane,
                                               vec bytes) {
    return is_page ? vec_lookup128(upper->utf8[plane], bytes)
                   : vec_lookup96(upper->utf8[plane], upper->utf8_steps[plane], bytes, 0x80);
}

/* Returns the new end of the output, or NULL if the vector needs another path. */
BC_INLINE VEC_TARGET uint8_t *VEC_NAME(decode_unmarked_vector)(const bc_planes *upper, bool is_page,
                                                               vec bytes, uint8_t *out) {
    lanes high = vec_high(bytes);
    if (!lanes_any(high)) {
        vec_store(out, bytes);
        return out + VEC_WIDTH;
    }
    vec first = vec_select(high, VEC_NAME(upper_plane)(upper, is_page, 0, bytes), bytes);
    /* A high byte that gives no high byte may have no cell. NUL would be taken for a gap. */
    if (BC_UNLIKELY(lanes_any((high & ~vec_high(first)) | vec_is(bytes, 0)))) {
        return NULL;
    }
    vec second = vec_select(high, VEC_NAME(upper_plane)(upper, is_page, 1, bytes), vec_splat(0));
    if (!lanes_any(vec_is(first & 0xE0, 0xE0))) {
        return vec_store_pairs(out, first, second);
    }
    vec third = vec_select(high, VEC_NAME(upper_plane)(upper, is_page, 2, bytes), vec_splat(0));
    return vec_store_triples(out, first, second, third);
}

/* Takes whole vectors, and the last part of one. Outside a code page, it stops before one that has
 * a shift or `stop`. */
BC_INLINE VEC_TARGET void VEC_NAME(decode_unmarked)(const bc_planes *upper, bool is_page,
                                                    uint8_t stop, bc_span *span) {
    const ptrdiff_t most_written = (BC_PLANE_COUNT + 2) * VEC_WIDTH;
    const uint8_t *in = span->in;
    const uint8_t *end = span->in_end;
    uint8_t *out = span->out;
    const uint8_t *out_end = span->out_end;
    while (in != end && out_end - out >= most_written) {
        size_t size = bc_least((size_t)(end - in), VEC_WIDTH);
        vec bytes = VEC_NAME(load_up_to)(in, size);
        if (size < VEC_WIDTH) {
            bytes = vec_select(vec_below(vec_load(bc_lane_numbers), vec_splat((uint8_t)size)),
                               bytes, vec_splat(' '));
        }
        if (!is_page && lanes_any(VEC_NAME(shifts_or)(bytes, vec_splat(stop)))) {
            break;
        }
        uint8_t *next = VEC_NAME(decode_unmarked_vector)(upper, is_page, bytes, out);
        if (BC_UNLIKELY(next == NULL)) {
            break;
        }
        in += size;
        out = next - (VEC_WIDTH - size);
    }
    span->in = in;
    span->out = out;
}

static VEC_TARGET void VEC_NAME(decode_page)(const bc_set *upper, bc_span *span) {
    const uint8_t *end = span->in_end;
    for (bool goes_on = true; goes_on;) {
        VEC_NAME(decode_unmarked)(upper->planes, true, 0, span);
        if (span->in == end) {
            return;
        }
        span->in_end = span->in + bc_least((size_t)(end - span->in), VEC_WIDTH);
        decode_page_scalar(upper, span);
        goes_on = span->in == span->in_end;
        span->in_end = end;
    }
}
