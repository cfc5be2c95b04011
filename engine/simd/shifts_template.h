/* The decoding kernel for text that shifts between G1 and G2 every few letters, or between a mark
 * and its base, as cantillated Hebrew does; and for sets that no fitted kernel serves. For each
 * batch: class the bytes and drop the shifts, move the marks, look up the UTF-8 and close the gaps.
 */

BC_INLINE VEC_TARGET vec VEC_NAME(class_in_right)(const bc_planes *set, vec bytes) {
    return vec_lookup_half(set->classes + BC_HALF, set->class_steps, bytes, BC_HALF, ' ');
}

BC_INLINE VEC_TARGET vec VEC_NAME(class_in_left)(const bc_shifts_view *view, vec bytes) {
#if VEC_WIDTH == 32
    /* Comparing is cheaper than eight shuffles. */
    if (view->left_is_ascii) {
        static const uint8_t layout[16] = {[0] = 0x80, ['\t'] = '\t', ['\n'] = '\n', ['\r'] = '\r'};
        lanes graphic = ((lanes)(bytes + 1) > ' ') & ~vec_is(bytes, '&');
        lanes control = vec_equal(vec_lookup_low(layout, bytes), bytes);
        return ((vec)graphic & BC_CLASS_BASE) | ((vec)control & BC_CLASS_CONTROL);
    }
#endif
    return vec_lookup128(view->left->classes, bytes);
}

/* A separator that would reset nothing is a control like any other. */
BC_INLINE VEC_TARGET vec VEC_NAME(class_bytes)(const bc_shifts_view *view, vec bytes, lanes in_g2) {
    vec from_right = vec_select(in_g2, VEC_NAME(class_in_right)(view->right[1], bytes),
                                VEC_NAME(class_in_right)(view->right[0], bytes));
    lanes separates = vec_is(bytes, view->passes_delimiter ? BC_DELIMITER : '\n') |
                      (vec_is(bytes, view->passes_field_end ? BC_FIELD_END : '\n') & ~in_g2);
    return vec_pick(
        bytes, from_right,
        vec_select(separates, vec_splat(BC_CLASS_CONTROL), VEC_NAME(class_in_left)(view, bytes)));
}

/* Puts the codes and their classes in the batch, without the shifts, up to the first stop. */
BC_INLINE VEC_TARGET decode_batch VEC_NAME(read_units)(const bc_shifts_view *given,
                                                       const uint8_t *in, size_t size,
                                                       unit_batch *batch) {
    const bc_shifts_view view = *given; /* a copy, which the batch cannot be thought to overlap */
    const uint64_t all = UINT64_MAX >> (64 - VEC_WIDTH);
    decode_batch found = {.shifted = view.shifted};
    const uint64_t followed = view.follows_shifts ? all : 0;
    uint64_t cut_shift = 0; /* the first byte is the second of a shift */
    for (;; found.read += VEC_WIDTH) {
        /* Past the end there are zeros, which have no class. */
        size_t left = size - found.read;
        vec bytes = VEC_NAME(load_up_to)(in + found.read, left);
        vec ahead = left > 1 ? VEC_NAME(load_up_to)(in + found.read + 1, left - 1) : vec_splat(0);
        lanes escapes = vec_is(bytes, BC_ESCAPE);
        uint64_t to_g1 = lanes_bits(escapes & vec_is(ahead, BC_G1_TO_RIGHT)) & followed;
        uint64_t to_g2 = lanes_bits(escapes & vec_is(ahead, BC_G2_TO_RIGHT)) & followed;
        /* A borrow runs from each shift to G2 up to the next shift back, if the two take turns. */
        uint64_t in_g2 = to_g1 - to_g2 - found.shifted;
        uint64_t shifts = to_g1 | to_g2;
        uint64_t kept = ~(shifts | shifts << 1 | cut_shift) & all;
        lanes g2_lanes = lanes_of_bits(in_g2);
        vec classes = VEC_NAME(class_bytes)(&view, bytes, g2_lanes);
        uint64_t stops = (lanes_bits(vec_is(classes, BC_CLASS_NONE)) & kept) | (to_g2 & ~in_g2) |
                         (to_g1 & in_g2);
        classes |= vec_select(g2_lanes, vec_splat(BC_CLASS_G2), vec_splat(0));
        (void)vec_store_kept(batch_codes(batch) + found.count, bytes, kept);
        (void)vec_store_kept(batch_classes(batch) + found.count, classes, kept);
        if (BC_UNLIKELY(stops != 0)) {
            uint64_t before = (stops - 1) & ~stops;
            found.read += BC_FIRST_BIT(stops);
            found.count += BC_BIT_COUNT(kept & before);
            found.shifted ^= BC_BIT_COUNT(shifts & before) % 2;
            break;
        }
        found.count += BC_BIT_COUNT(kept);
        found.shifted = (in_g2 >> (VEC_WIDTH - 1) & 1) != 0;
        cut_shift = shifts >> (VEC_WIDTH - 1);
    }
    found.is_stopped = found.read + 1 < size; /* rather than ended, perhaps inside a shift */
    give_back_marks(&found, in, batch_classes(batch));
    return found;
}

BC_INLINE VEC_TARGET vec VEC_NAME(look_up_utf8)(const bc_planes *set, size_t plane, vec codes,
                                                uint8_t half) {
    return vec_lookup_half(set->utf8[plane].entries, set->utf8[plane].steps, codes, half, ' ');
}

/* One byte of the UTF-8 of each unit. */
static BC_NOINLINE VEC_TARGET vec VEC_NAME(utf8_plane)(const bc_shifts_view *view, size_t plane,
                                                       vec codes, lanes in_g2) {
    vec from_right =
        vec_select(in_g2, VEC_NAME(look_up_utf8)(view->right[1], plane, codes, BC_HALF),
                   VEC_NAME(look_up_utf8)(view->right[0], plane, codes, BC_HALF));
    vec from_left = plane == 0 ? codes : vec_splat(0);
    if (!view->left_is_ascii) {
        from_left = vec_select(vec_high(codes - (' ' + 1)), from_left,
                               VEC_NAME(look_up_utf8)(view->left, plane, codes, 0));
    }
    return vec_select(vec_high(codes), from_right, from_left);
}

/* Two bytes of UTF-8 from the packed planes, beside ASCII. False if they lack a code. */
BC_INLINE VEC_TARGET bool VEC_NAME(unpack_utf8)(const bc_shifts_view *view, vec codes, lanes in_g2,
                                                vec *first, vec *second) {
    const bc_planes *g1 = view->right[0];
    const bc_planes *g2 = view->right[1];
    vec packed = vec_select(
        in_g2, vec_lookup_half(g2->packed.entries, g2->packed.steps, codes, BC_HALF, ' '),
        vec_lookup_half(g1->packed.entries, g1->packed.steps, codes, BC_HALF, ' '));
    vec block = packed >> 4;
    vec lead = vec_select(in_g2, vec_lookup16(g2->block_leads, block),
                          vec_lookup16(g1->block_leads, block));
    *first = vec_pick(codes, lead, codes);
    *second = packed + vec_select(in_g2, vec_lookup16(g2->block_changes, block),
                                  vec_lookup16(g1->block_changes, block));
    return !lanes_any(vec_high(codes & ~lead));
}

BC_INLINE VEC_TARGET uint8_t *VEC_NAME(write_utf8)(const bc_shifts_view *given, unit_batch *batch,
                                                   size_t count, mark_depth depth, uint8_t *out) {
    const bc_shifts_view view = *given; /* a copy, which the output cannot be thought to overlap */
    const bool unpacks = VEC_WIDTH < 64 && view.left_is_ascii;
    size_t at = 0;
    for (; at < count; at += VEC_WIDTH) {
        const uint8_t *classes = batch_classes(batch) + at;
        vec codes =
            VEC_NAME(move_marks)(batch_codes(batch) + at, classes, depth, BC_DECODING, view.order);
        lanes in_g2 =
            vec_shares(VEC_NAME(move_marks)(classes, classes, depth, BC_DECODING, view.order),
                       vec_splat(BC_CLASS_G2));
        vec first;
        vec second;
        if (unpacks && VEC_NAME(unpack_utf8)(&view, codes, in_g2, &first, &second)) {
            out = vec_store_widened(out, first, second, vec_high(codes));
            continue;
        }
        first = VEC_NAME(utf8_plane)(&view, 0, codes, in_g2);
        second = VEC_NAME(utf8_plane)(&view, 1, codes, in_g2);
        if (lanes_any(vec_is(first & 0xE0, 0xE0))) {
            out =
                vec_store_triples(out, first, second, VEC_NAME(utf8_plane)(&view, 2, codes, in_g2));
        } else {
            out = vec_store_pairs(out, first, second);
        }
    }
    return out - (at - count); /* the spaces that pad the batch */
}

/* Goes on for as long as the shifts are close together. */
static VEC_TARGET void VEC_NAME(decode_shifts)(bc_shifts_view *view, bc_span *span) {
    unit_batch batch;
    /* The first batch is short, in case the shifts that led here were all that there are. */
    size_t first = view->is_only_kernel ? BATCH_SIZE : 2 * BC_CLOSE_SHIFTS;
    for (size_t budget = bc_least(batch_budget(span), first); budget > 0;
         budget = batch_budget(span)) {
        decode_batch found = VEC_NAME(read_units)(view, span->in, budget, &batch);
        VEC_NAME(pad_batch)(&batch, found.count);
        mark_depth depth = VEC_NAME(check_marks)(&batch, found.count, BC_DECODING, view->order);
        if (found.read == 0 || depth == FAULTY_MARKS) {
            return;
        }
        span->out = VEC_NAME(write_utf8)(view, &batch, found.count, depth, span->out);
        span->in += found.read;
        view->shifted = found.shifted;
        size_t shift_count = (found.read - found.count) / 2;
        if (found.is_stopped ||
            (!view->is_only_kernel && shift_count <= found.read / BC_CLOSE_SHIFTS + 1)) {
            return;
        }
    }
}
