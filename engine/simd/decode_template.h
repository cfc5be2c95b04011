/* The decoding kernel. For each batch: class the bytes and drop the shifts, move the marks, look up
 * the UTF-8 and close the gaps. Text that needs less goes to the kernels of page_template.h, and
 * of single_marks_template.h or sparse_template.h. */

/* Where a field terminator or a delimiter would reset nothing, it is a control like any other. */
BC_INLINE VEC_TARGET vec VEC_NAME(class_bytes)(const bc_planes *left, bool left_is_ascii,
                                               const bc_planes *right, bool passes_separators,
                                               vec bytes) {
    vec from_right = vec_lookup96(right->classes + 128, right->class_steps, bytes, 0x80);
#if VEC_WIDTH == 32
    /* Comparing is cheaper than eight shuffles. Of the controls, only these are common. */
    if (left_is_ascii) {
        static const uint8_t layouts[2][16] = {
            {[0] = 0x80, ['\t'] = '\t', ['\n'] = '\n', ['\r'] = '\r'},
            {[0] = 0x80, ['\t'] = '\t', ['\n'] = '\n', ['\r'] = '\r', BC_FIELD_END, BC_DELIMITER}};
        lanes graphic = ((lanes)(bytes + 1) > ' ') & ~vec_is(bytes, '&');
        lanes control = vec_equal(vec_lookup_low(layouts[passes_separators], bytes), bytes);
        vec from_left = ((vec)graphic & BC_CLASS_BASE) | ((vec)control & BC_CLASS_CONTROL);
        return vec_select(vec_high(bytes), from_right, from_left);
    }
#else
    (void)left_is_ascii;
#endif
    vec from_left = vec_select(vec_is(bytes | 1, BC_DELIMITER),
                               vec_splat(passes_separators ? BC_CLASS_CONTROL : BC_CLASS_NONE),
                               vec_lookup128(left->classes, bytes));
    return vec_select(vec_high(bytes), from_right, from_left);
}

BC_INLINE VEC_TARGET decode_batch VEC_NAME(read_units)(const bc_decode_view *view,
                                                       const bc_span *span, size_t budget,
                                                       unit_batch *batch, insert_planes *inserts) {
    const uint8_t *in = span->in;
    size_t size = (size_t)(span->in_end - in);
    const bc_planes *left = view->left;
    const bc_planes *right = view->right[view->shifted];
    bool left_is_ascii = view->left_is_ascii;
    decode_batch found = {.shifted = view->shifted};
    bool passes_separators = view->is_initial && found.shifted == 0;
    vec slot = vec_splat((uint8_t)(found.shifted * BC_CLASS_G2));
    /* A bit for each mark. What lies past a stop counts too, which can only cost time. */
    uint64_t all_marks = 0, stacked = 0, doubtful = 0;
    uint64_t recent = 0; /* the last unit is the highest bit */
    while (found.read < budget) {
        vec bytes = VEC_NAME(load_up_to)(in + found.read, size - found.read);
        vec classes = VEC_NAME(class_bytes)(left, left_is_ascii, right, passes_separators, bytes);
        vec_store(batch_codes(batch) + found.count, bytes);
        vec_store(batch_classes(batch) + found.count, classes | slot);
        uint64_t marks = lanes_bits(vec_high(classes));
        uint64_t after_mark = marks << 1 | recent >> 63;
        all_marks |= marks;
        stacked |= after_mark & marks;
        doubtful |= after_mark & ((marks & (marks << 2 | recent >> 62)) |
                                  lanes_bits(vec_is(classes, BC_CLASS_CONTROL)));
        uint64_t stops = lanes_bits(vec_is(classes, BC_CLASS_NONE));
        size_t allowed = budget - found.read;
        if (stops == 0 && allowed >= VEC_WIDTH) {
            found.read += VEC_WIDTH;
            found.count += VEC_WIDTH;
            recent = marks << (64 - VEC_WIDTH);
            continue;
        }
        size_t clean = stops != 0 && BC_FIRST_BIT(stops) < allowed ? BC_FIRST_BIT(stops) : allowed;
        found.read += clean;
        found.count += clean;
        if (clean == allowed) {
            break;
        }
        recent = recent >> clean | marks << 1 << (63 - clean);
        const uint8_t *stop = in + found.read;
        if (*stop == BC_ESCAPE && view->right[1] != NULL && size - found.read >= 2 &&
            stop[1] == BC_G2_TO_RIGHT + found.shifted) {
            found.shifted ^= 1;
            found.has_shifts = true;
            found.read += 2;
            right = view->right[found.shifted];
            slot ^= BC_CLASS_G2;
            passes_separators = view->is_initial && found.shifted == 0;
            continue;
        }
        bool follows_mark = recent >> 63 != 0;
        recent = 0;
        if (*stop == '&' && left_is_ascii &&
            (!view->references || bc_is_plain_ampersand(stop, span->in_end))) {
            batch_classes(batch)[found.count++] = BC_CLASS_BASE;
            found.read++;
        } else if (follows_mark ||
                   !add_insert(view, stop, allowed - clean, &found, batch, inserts)) {
            found.stopped = true;
            break;
        }
    }
    found.depth = stacked != 0 ? STACKED_MARKS : all_marks != 0 ? SINGLE_MARKS : NO_MARKS;
    found.needs_check = doubtful != 0;
    give_back_marks(&found, in, batch_classes(batch));
    return found;
}

/* The sets of a batch's units. All but `right` are NULL if no unit needs them. */
typedef struct VEC_NAME(unit_sets) {
    const bc_planes *left, *right, *shifted;
    const insert_planes *inserts;
    lanes in_shifted;
} VEC_NAME(unit_sets);

BC_INLINE VEC_TARGET vec VEC_NAME(look_up_utf8)(const bc_planes *set, size_t plane, vec codes,
                                                uint8_t half) {
    return vec_lookup96(set->utf8[plane], set->utf8_steps[plane], codes, half);
}

/* One byte of the UTF-8 of each unit. */
BC_INLINE VEC_TARGET vec VEC_NAME(utf8_plane)(size_t plane, vec codes, VEC_NAME(unit_sets) sets) {
    vec from_right = VEC_NAME(look_up_utf8)(sets.right, plane, codes, 0x80);
    if (sets.shifted != NULL) {
        from_right = vec_select(
            sets.in_shifted, VEC_NAME(look_up_utf8)(sets.shifted, plane, codes, 0x80), from_right);
    }
    vec from_left = plane == 0 ? codes : vec_splat(0);
    if (sets.left != NULL) {
        from_left = vec_select(vec_high(codes - ' '), from_left,
                               VEC_NAME(look_up_utf8)(sets.left, plane, codes, 0));
    }
    return vec_select(vec_high(codes), from_right, from_left);
}

BC_INLINE VEC_TARGET uint8_t *VEC_NAME(write_utf8)(VEC_NAME(unit_sets) sets, unit_batch *batch,
                                                   size_t count, mark_depth depth,
                                                   bc_mark_order order, uint8_t *out) {
    size_t at = 0;
    for (; at < count; at += VEC_WIDTH) {
        const uint8_t *classes = batch_classes(batch) + at;
        vec codes =
            VEC_NAME(move_marks)(batch_codes(batch) + at, classes, depth, BC_DECODING, order);
        if (sets.shifted != NULL) {
            sets.in_shifted =
                vec_shares(VEC_NAME(move_marks)(classes, classes, depth, BC_DECODING, order),
                           vec_splat(BC_CLASS_G2));
        }
        vec first = VEC_NAME(utf8_plane)(0, codes, sets);
        vec second = VEC_NAME(utf8_plane)(1, codes, sets);
        bool has_triples = lanes_any(vec_is(first & 0xE0, 0xE0));
        if (sets.inserts != NULL) {
            lanes is_insert = vec_is(codes & 0xF0, FIRST_INSERT_CODE);
            first = vec_select(is_insert, vec_lookup16(sets.inserts->utf8[0], codes & 15), first);
            second = vec_select(is_insert, vec_lookup16(sets.inserts->utf8[1], codes & 15), second);
        }
        if (has_triples) {
            out = vec_store_triples(out, first, second, VEC_NAME(utf8_plane)(2, codes, sets));
        } else {
            out = vec_store_pairs(out, first, second);
        }
    }
    return out - (at - count); /* the spaces that pad the batch */
}

/* Returns whether there may be more to take. It is a function of its own so that the other kernels
 * need not pay for its stack and registers. */
static BC_NOINLINE VEC_TARGET bool VEC_NAME(decode_batches)(bc_decode_view *view, bc_span *span) {
    unit_batch batch;
    insert_planes inserts = {{{0}}};
    for (size_t budget = batch_budget(span); budget > 0; budget = batch_budget(span)) {
        decode_batch found = VEC_NAME(read_units)(view, span, budget, &batch, &inserts);
        VEC_NAME(pad_batch)(&batch, found.count);
        if (found.read == 0 ||
            (found.needs_check && VEC_NAME(check_marks)(&batch, found.count, BC_DECODING,
                                                        view->order) == FAULTY_MARKS)) {
            return false;
        }
        VEC_NAME(unit_sets)
        sets = {
            .left = view->left_is_ascii ? NULL : view->left,
            .right = view->right[found.has_shifts ? 0 : view->shifted],
            .shifted = found.has_shifts ? view->right[1] : NULL,
            .inserts = found.insert_count != 0 ? &inserts : NULL,
        };
        const uint8_t *start = span->out;
        if (sets.left == NULL && sets.shifted == NULL) {
            /* The usual case gets a loop without the others' tests. */
            VEC_NAME(unit_sets) usual = {.right = sets.right, .inserts = sets.inserts};
            span->out = VEC_NAME(write_utf8)(usual, &batch, found.count, found.depth, view->order,
                                             span->out);
        } else {
            span->out = VEC_NAME(write_utf8)(sets, &batch, found.count, found.depth, view->order,
                                             span->out);
        }
        span->in += found.read;
        view->shifted = found.shifted;
        if (found.stopped || span->in == span->in_end) {
            return false;
        }
        /* Each letter outside ASCII adds a byte or two, and those of sparse text few in all. */
        bool is_sparse = (size_t)(span->out - start) <= found.read + found.read / (2 * SPARSE_GAP);
        bool needs_less = is_sparse || (VEC_WIDTH == 64 && found.depth != STACKED_MARKS);
        if (is_plain_state(view) && !found.has_shifts &&
            (needs_less || view->upper->mark_count == 0)) {
            return true;
        }
    }
    return false;
}

static VEC_TARGET void VEC_NAME(decode)(bc_decode_view *view, bc_span *span) {
    do {
        if (is_plain_state(view) && view->upper->mark_count == 0) {
            VEC_NAME(decode_unmarked)
            (view->right[0], false, view->references ? '&' : BC_ESCAPE, span);
        } else if (is_plain_state(view)) {
#if VEC_WIDTH == 64
            VEC_NAME(decode_single_marks)(view, span);
#else
            VEC_NAME(decode_sparse)(view, span);
#endif
        }
    } while (span->in != span->in_end && VEC_NAME(decode_batches)(view, span));
}
