/* The decoding kernel for ASCII beside a set with marks, while no letter has more than one. Each
 * mark changes places with its letter in the register, so one pass is enough. It needs a shuffle
 * across the whole vector and lanes that are bits, which only AVX-512 has. */

enum {
    /* Vectors of ASCII in a row, after which more are copied at once. In text with an accent on
     * every other line, a test for that would be mispredicted half the time. */
    PLAIN_VECTORS = 2
};

/* Where each byte comes from. */
BC_INLINE VEC_TARGET vec VEC_NAME(swapped_places)(lanes marks) {
    const vec places = vec_load(bc_lane_numbers);
    return vec_select(marks, places + 1, vec_select(marks << 1, places - 1, places));
}

BC_INLINE VEC_TARGET void VEC_NAME(decode_single_marks)(const bc_decode_view *view, bc_span *span) {
    const ptrdiff_t most_written = (BC_PLANE_COUNT + 2) * VEC_WIDTH + sizeof(bc_decoded_insert);
    const vec stop_byte = vec_splat(view->references ? '&' : BC_ESCAPE);
    const bc_planes *left = view->left;
    const bc_planes *right = view->right[0];
    const uint8_t *in = span->in;
    const uint8_t *end = span->in_end;
    uint8_t *out = span->out;
    const uint8_t *out_end = span->out_end;
    size_t plain_count = 0;
    while (in != end && out_end - out >= most_written) {
        /* Past the end there are zeros, which end the vector as any NUL does. */
        vec bytes = VEC_NAME(load_up_to)(in, (size_t)(end - in));
        lanes stops = VEC_NAME(shifts_or)(bytes, stop_byte) | vec_is(bytes, 0);
        lanes high = vec_high(bytes);
        plain_count = (plain_count + 1) & -(size_t)((high | stops) == 0);
        if (plain_count > PLAIN_VECTORS) {
            vec_store(out, bytes);
            in += VEC_WIDTH;
            out += VEC_WIDTH;
            continue;
        }
        vec classes = vec_select(high, vec_lookup128(right->classes + BC_HALF, bytes),
                                 vec_lookup128(left->classes, bytes));
        lanes marks = vec_high(classes);
        lanes bases = vec_is(classes, BC_CLASS_BASE) & ~stops;
        vec first = vec_select(high, vec_lookup128(right->utf8[0], bytes), bytes);
        vec second = vec_select(high, vec_lookup128(right->utf8[1], bytes), vec_splat(0));
        stops |= (high & vec_is(classes, BC_CLASS_NONE)) | (marks & ~(bases >> 1));
        vec places = VEC_NAME(swapped_places)(marks);
        uint8_t *start = out;
        if (BC_UNLIKELY(lanes_any(vec_is(first & 0xE0, 0xE0)))) {
            vec third = vec_select(high, vec_lookup128(right->utf8[2], bytes), vec_splat(0));
            out = vec_store_triples(out, vec_shuffle(first, places), vec_shuffle(second, places),
                                    vec_shuffle(third, places));
        } else {
            out = vec_store_pairs(out, vec_shuffle(first, places), vec_shuffle(second, places));
        }
        if (!BC_UNLIKELY(stops != 0)) {
            in += VEC_WIDTH;
            continue;
        }
        /* Only what is before the first stop counts. */
        size_t size = BC_FIRST_BIT(stops);
        lanes before = (stops - 1) & ~stops;
        in += size;
        out = start + size + BC_BIT_COUNT(before & vec_high(second)) +
              BC_BIT_COUNT(before & vec_is(first & 0xE0, 0xE0));
        /* A mark in the last place may yet have its letter. */
        if (size < VEC_WIDTH - 1 && in != end) {
            size_t read = put_insert(view, in, end, &out);
            if (read == 0) {
                break;
            }
            in += read;
        }
    }
    span->in = in;
    span->out = out;
}
