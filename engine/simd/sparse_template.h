/* The kernel for text that is nearly all ASCII, as most catalogues are. It copies a block, and for
 * each other letter in it writes that letter and copies what follows again. The blocks are found by
 * a fixed stride, so that only the output waits for the letters. */

BC_INLINE VEC_TARGET void VEC_NAME(copy_sparse_block)(uint8_t *out, const uint8_t *in) {
#pragma GCC unroll 4
    for (size_t part = 0; part < SPARSE_BLOCK; part += VEC_WIDTH) {
        vec_store(out + part, vec_load(in + part));
    }
}

/* Copies a block, and returns a bit for each byte that is not plain ASCII. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(copy_and_sift)(const VEC_NAME(lookups) * with, uint8_t *out,
                                                      const uint8_t *in) {
    uint64_t others = 0;
#pragma GCC unroll 4
    for (size_t part = 0; part < SPARSE_BLOCK; part += VEC_WIDTH) {
        vec codes = vec_load(in + part);
        vec_store(out + part, codes);
        others |= lanes_bits(vec_high(codes) | VEC_NAME(match_stops)(with, 0, codes)) << part;
    }
    return others;
}

/* Writes a base of the right half, or one mark and an ASCII base, and returns how many codes that
 * was; 0 for anything else. The two come in no order that a branch could predict. */
BC_INLINE VEC_TARGET size_t VEC_NAME(put_lone_letter)(const bc_decode_view *view, bool composes,
                                                      const uint8_t *in, uint8_t **out) {
    uint8_t code = in[0];
    uint8_t next = in[1];
    uint8_t class = view->right->classes[code];
    size_t is_mark = class / BC_CLASS_MARK;
    /* A number sign is no base here, since it may have a bit of its own among the letters. */
    size_t lacks_base = (size_t)(view->left->classes[next] != BC_CLASS_BASE) |
                        (size_t)(next == '#') | next / BC_HALF;
    if (BC_UNLIKELY(code < BC_HALF || class == BC_CLASS_NONE || (is_mark & lacks_base) != 0)) {
        return 0;
    }
    if (composes) {
        const bc_composed_letter *memo =
            bc_memo_of(view, code | (uint32_t)(next * is_mark) << 8, 1 + is_mark);
        if (BC_UNLIKELY(memo == NULL)) {
            return 0;
        }
        memcpy(*out, memo->utf8, sizeof memo->utf8);
        *out += memo->size;
    } else {
        uint32_t cell = view->right_cells[code - BC_HALF];
        **out = next;
        bc_store_word(*out + is_mark, cell);
        *out += is_mark + (cell >> BC_CELL_SIZE_SHIFT);
    }
    return 1 + is_mark;
}

/* For the end of the input, where a block would read too far: copies up to each letter in turn. */
BC_INLINE VEC_TARGET bool VEC_NAME(decode_sparse_end)(const bc_decode_view *view,
                                                      const VEC_NAME(lookups) * with, bool composes,
                                                      const uint8_t *in, uint8_t *out,
                                                      bc_span *span) {
    const uint8_t *end = span->in_end;
    bool is_dense = false;
    while (in != end) {
        vec codes = VEC_NAME(load_codes)(in, (size_t)(end - in), 0);
        vec_store(out, codes);
        uint64_t high = lanes_bits(vec_high(codes));
        uint64_t others = high | lanes_bits(VEC_NAME(match_stops)(with, 0, codes));
        size_t plain = others != 0 ? BC_FIRST_BIT(others) : VEC_WIDTH;
        in += plain;
        out += plain;
        if (others == 0 || in == end) {
            continue;
        }
        is_dense = BC_BIT_COUNT(high) > MOST_SPARSE_LETTERS / 2;
        size_t read =
            is_dense || end - in < 2 ? 0 : VEC_NAME(put_lone_letter)(view, composes, in, &out);
        if (read == 0) {
            is_dense = *in >= BC_HALF && (is_dense || is_in_mark_run(view, BC_SHAPE_MARKS, *in));
            break;
        }
        in += read;
    }
    span->in = in;
    span->out = out;
    return is_dense;
}

BC_INLINE VEC_TARGET bool VEC_NAME(decode_sparse)(const bc_decode_view *given, bool composes,
                                                  bc_span *span) {
    const bc_decode_view view = *given; /* a copy, which the output cannot be thought to overlap */
    const VEC_NAME(lookups) with = VEC_NAME(lookups_of)(&view);
    const uint8_t *in = span->in;
    const uint8_t *end = span->in_end;
    uint8_t *out = span->out;
    while (end - in > 2 * SPARSE_BLOCK) {
        uint64_t others = VEC_NAME(copy_and_sift)(&with, out, in);
        if (others == 0) {
            in += SPARSE_BLOCK;
            out += SPARSE_BLOCK;
            continue;
        }
        if (BC_UNLIKELY(BC_BIT_COUNT(others) > MOST_SPARSE_LETTERS)) {
            span->in = in;
            span->out = out;
            return true;
        }
        size_t done = 0;
        do {
            size_t at = BC_FIRST_BIT(others);
            out += at - done;
            size_t read = VEC_NAME(put_lone_letter)(&view, composes, in + at, &out);
            if (BC_UNLIKELY(read == 0)) {
                span->in = in + at;
                span->out = out;
                return is_in_mark_run(&view, BC_SHAPE_MARKS, in[at]);
            }
            done = at + read;
            VEC_NAME(copy_sparse_block)(out, in + done);
            others &= others - 1;
        } while (others != 0);
        if (BC_UNLIKELY(done > SPARSE_BLOCK)) {
            __asm__ volatile(""); /* a branch, or the next load would wait for the last letter */
            in += done;
            continue;
        }
        in += SPARSE_BLOCK;
        out += SPARSE_BLOCK - done;
    }
    return VEC_NAME(decode_sparse_end)(&view, &with, composes, in, out, span);
}
