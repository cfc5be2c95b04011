/* The decoding kernel for text that is nearly all ASCII, as most catalogues are. It copies up to
 * each other byte, and looks that up alone. A letter costs about as much as a whole vector does in
 * a batch, so it gives up where they come closer than that. */

/* Takes the letter or insert at `in`, whose first byte ends a run of ASCII. Returns its size, or 0
 * if it needs a batch or the general path. */
BC_INLINE VEC_TARGET size_t VEC_NAME(take_lone_letter)(const bc_decode_view *view,
                                                       const uint8_t *in, const uint8_t *end,
                                                       uint8_t **out) {
    uint8_t class = *in >= BC_HALF ? view->right[0]->classes[*in] : BC_CLASS_NONE;
    if (BC_UNLIKELY(class == BC_CLASS_NONE || end - in < 2)) {
        return put_insert(view, in, end, out);
    }
    /* Marks and letters of their own come in no order that a branch could predict. */
    size_t is_mark = class / BC_CLASS_MARK;
    if (BC_UNLIKELY(is_mark & (view->left->classes[in[1]] != BC_CLASS_BASE || in[1] >= BC_HALF))) {
        return 0;
    }
    uint32_t cell = view->upper->cells[*in % BC_HALF];
    **out = in[1];
    bc_store_word(*out + is_mark, cell);
    *out += is_mark + (cell >> BC_CELL_SIZE_SHIFT);
    return 1 + is_mark;
}

BC_INLINE VEC_TARGET void VEC_NAME(decode_sparse)(const bc_decode_view *view, bc_span *span) {
    const ptrdiff_t most_written = VEC_WIDTH + sizeof(bc_decoded_insert);
    const vec stop_byte = vec_splat(view->references ? '&' : BC_ESCAPE);
    const uint8_t *in = span->in;
    const uint8_t *end = span->in_end;
    uint8_t *out = span->out;
    const uint8_t *out_end = span->out_end;
    ptrdiff_t lead = SPARSE_LETTERS_AHEAD * SPARSE_GAP; /* in bytes, over what batches would do */
    while (in != end && out_end - out >= most_written) {
        size_t size = (size_t)(end - in);
        vec bytes = VEC_NAME(load_up_to)(in, size);
        vec_store(out, bytes);
        uint64_t stops = lanes_bits(VEC_NAME(ascii_stops)(bytes, stop_byte));
        if (stops == 0) {
            size = bc_least(size, VEC_WIDTH);
            in += size;
            out += size;
            lead += VEC_WIDTH;
            continue;
        }
        size_t plain = BC_FIRST_BIT(stops);
        lead += (ptrdiff_t)plain - SPARSE_GAP;
        if (BC_UNLIKELY(lead < 0 || BC_BIT_COUNT(stops) > SPARSE_LETTERS_AHEAD)) {
            break;
        }
        in += plain;
        out += plain;
        size_t read = VEC_NAME(take_lone_letter)(view, in, end, &out);
        if (BC_UNLIKELY(read == 0)) {
            break;
        }
        in += read;
    }
    span->in = in;
    span->out = out;
}
