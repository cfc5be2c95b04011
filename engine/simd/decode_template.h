/* The decoding kernel. For each batch: class the bytes and drop the shifts, move the marks, look up
 * the UTF-8 and close the gaps. */
#ifndef BC_DECODE_TEMPLATE_TYPES
#define BC_DECODE_TEMPLATE_TYPES
typedef struct decode_batch {
    size_t read;      /* bytes of input */
    size_t count;     /* units */
    unsigned shifted; /* at the end */
    bool has_marks;
    bool has_shifts;
    bool has_high_bytes;
    bool stopped; /* by something other than the budget */
} decode_batch;

/* Marks at the end wait for their letter, and so do the shifts after them. */
BC_INLINE void give_back_marks(decode_batch *found, const uint8_t *in, const uint8_t *classes) {
    while (found->count > 0 && (classes[found->count - 1] & BC_CLASS_MARK) != 0) {
        while (found->read >= 2 && in[found->read - 2] == BC_ESCAPE) {
            found->read -= 2;
            found->shifted ^= 1;
        }
        found->read--;
        found->count--;
    }
}
#endif

BC_INLINE VEC_TARGET vec VEC_NAME(class_bytes)(const bc_decode_view *view, const bc_planes *right,
                                               vec bytes) {
#if VEC_WIDTH == 32
    /* Comparing is cheaper than eight shuffles. Of the controls, only these are common. */
    if (view->left_is_ascii) {
        static const uint8_t layout[16] = {[0] = 0x80, ['\t'] = '\t', ['\n'] = '\n', ['\r'] = '\r'};
        lanes graphic = ((lanes)(bytes + 1) > ' ') & ~vec_is(bytes, '&');
        vec left = ((vec)graphic & BC_CLASS_BASE) |
                   ((vec)vec_equal(vec_lookup16(layout, bytes), bytes) & BC_CLASS_CONTROL);
        return vec_select(vec_high(bytes), vec_lookup96(right->classes + 128, bytes), left);
    }
#endif
    return vec_select(vec_high(bytes), vec_lookup96(right->classes + 128, bytes),
                      vec_lookup128(view->left->classes, bytes));
}

BC_INLINE VEC_TARGET decode_batch VEC_NAME(read_units)(const bc_decode_view *view,
                                                       const bc_span *span, size_t budget,
                                                       unit_batch *batch) {
    const uint8_t *in = span->in;
    size_t size = (size_t)(span->in_end - in);
    decode_batch found = {.shifted = view->shifted};
    vec all_bytes = vec_splat(0);
    vec all_classes = vec_splat(0);
    while (found.read < budget) {
        vec bytes = VEC_NAME(load_up_to)(in + found.read, size - found.read);
        vec classes = VEC_NAME(class_bytes)(view, view->right[found.shifted], bytes);
        vec_store(batch_codes(batch) + found.count, bytes);
        vec_store(batch_classes(batch) + found.count,
                  classes | (uint8_t)(found.shifted * BC_CLASS_G2));
        all_bytes |= bytes;
        all_classes |= classes;
        uint64_t stops = lanes_bits(vec_is(classes, BC_CLASS_NONE));
        size_t left = budget - found.read;
        if (stops == 0 && left >= VEC_WIDTH) {
            found.read += VEC_WIDTH;
            found.count += VEC_WIDTH;
            continue;
        }
        size_t clean = stops != 0 && BC_FIRST_BIT(stops) < left ? BC_FIRST_BIT(stops) : left;
        found.read += clean;
        found.count += clean;
        if (clean == left) {
            break;
        }
        const uint8_t *stop = in + found.read;
        if (*stop == BC_ESCAPE && size - found.read >= 2 && view->right[1] != NULL &&
            stop[1] == BC_G2_TO_RIGHT + found.shifted) {
            found.shifted ^= 1;
            found.has_shifts = true;
            found.read += 2;
        } else if (*stop == '&' && view->left_is_ascii &&
                   (!view->references || bc_is_plain_ampersand(stop, span->in_end))) {
            batch_classes(batch)[found.count++] = BC_CLASS_BASE;
            found.read++;
        } else {
            found.stopped = true;
            break;
        }
    }
    found.has_marks = lanes_any(vec_high(all_classes));
    found.has_high_bytes = lanes_any(vec_high(all_bytes));
    give_back_marks(&found, in, batch_classes(batch));
    return found;
}

/* One byte of the UTF-8 of each unit. `shifted` is NULL, or the set of the lanes `in_shifted`. */
BC_INLINE VEC_TARGET vec VEC_NAME(utf8_plane)(size_t plane, vec codes, const bc_planes *left,
                                              const bc_planes *right, const bc_planes *shifted,
                                              lanes in_shifted) {
    vec from_right = vec_lookup96(right->utf8[plane], codes);
    if (shifted != NULL) {
        from_right = vec_select(in_shifted, vec_lookup96(shifted->utf8[plane], codes), from_right);
    }
    vec from_left = plane == 0 ? codes : vec_splat(0);
    if (left != NULL) {
        from_left = vec_select(vec_below(codes, vec_splat(' ')), from_left,
                               vec_lookup96(left->utf8[plane], codes));
    }
    return vec_select(vec_high(codes), from_right, from_left);
}

BC_INLINE VEC_TARGET uint8_t *VEC_NAME(write_utf8)(const bc_decode_view *view, unit_batch *batch,
                                                   const decode_batch *found, mark_depth depth,
                                                   uint8_t *out) {
    const bc_planes *left = view->left_is_ascii ? NULL : view->left;
    const bc_planes *right = view->right[found->has_shifts ? 0 : view->shifted];
    const bc_planes *shifted = found->has_shifts ? view->right[1] : NULL;
    uint8_t above = view->above;
    size_t at = 0;
    for (; at < found->count; at += VEC_WIDTH) {
        const uint8_t *classes = batch_classes(batch) + at;
        vec codes =
            VEC_NAME(move_marks)(batch_codes(batch) + at, classes, depth, BC_DECODING, above);
        lanes in_shifted = vec_high(codes);
        if (shifted != NULL) {
            in_shifted =
                vec_shares(VEC_NAME(move_marks)(classes, classes, depth, BC_DECODING, above),
                           vec_splat(BC_CLASS_G2));
        }
        vec first = VEC_NAME(utf8_plane)(0, codes, left, right, shifted, in_shifted);
        vec second = VEC_NAME(utf8_plane)(1, codes, left, right, shifted, in_shifted);
        if (lanes_any(vec_is(first & 0xE0, 0xE0))) {
            vec third = VEC_NAME(utf8_plane)(2, codes, left, right, shifted, in_shifted);
            out = vec_store_triples(out, first, second, third);
        } else {
            out = vec_store_pairs(out, first, second);
        }
    }
    return out - (at - found->count); /* the spaces that pad the batch */
}

static VEC_TARGET void VEC_NAME(decode)(bc_decode_view *view, bc_span *span) {
    unit_batch batch;
    for (size_t budget = batch_budget(span); budget > 0; budget = batch_budget(span)) {
        decode_batch found = VEC_NAME(read_units)(view, span, budget, &batch);
        VEC_NAME(pad_batch)(&batch, found.count);
        mark_depth depth = NO_MARKS;
        if (found.has_marks) {
            depth = VEC_NAME(survey_marks)(&batch, found.count, BC_DECODING, view->above);
        }
        if (depth == FAULTY_MARKS || found.read == 0) {
            return;
        }
        span->out = VEC_NAME(write_utf8)(view, &batch, &found, depth, span->out);
        span->in += found.read;
        view->shifted = found.shifted;
        if (found.stopped) {
            return;
        }
        if (!found.has_high_bytes && view->left_is_ascii && view->is_initial &&
            view->shifted == 0) {
            VEC_NAME(take_ascii)(span, view->references);
        }
    }
}
