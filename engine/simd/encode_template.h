/* The encoding kernel. A character's units are never more than its bytes, so each batch is first
 * translated in place: ASCII and the windows by vector, the few other characters one by one. Then
 * the gaps are closed, the marks are moved and the shifts are put in. */

/* Notes bc_unit_page() and the low six bits for whatever character begins at each byte. */
BC_INLINE VEC_TARGET void VEC_NAME(store_keys)(encode_batch *batch, size_t at, vec bytes,
                                               vec second, vec third, lanes is_long) {
    static const uint8_t page_starts[16] = {0x40, 0x80, 0xC0};
    vec long_page = vec_lookup16(page_starts, bytes & 15) | (second & 0x3F);
    long_page = vec_select(vec_high(bytes + (0x100 - 0xE3)), long_page, vec_splat(0));
    vec_store(batch->pages + at, vec_select(is_long, long_page, bytes & 0x1F));
    vec_store(batch->columns + at, vec_select(is_long, third, second) & 0x3F);
}

/* Zero for the other bytes. */
BC_INLINE VEC_TARGET vec VEC_NAME(class_ascii)(const bc_unit_map *map, vec bytes) {
#if VEC_WIDTH == 32
    /* Comparing is cheaper than eight shuffles, and a shuffle gives zero for a high byte. */
    if (map->keeps_ascii) {
        lanes graphic = ((lanes)(bytes + 1) > ' ') & ~vec_is(bytes, '&');
        vec control =
            vec_select(bit_is_set_avx2(bytes, 4), vec_lookup16(map->ascii->classes + 16, bytes),
                       vec_lookup16(map->ascii->classes, bytes));
        return vec_select((lanes)bytes < ' ', control, (vec)graphic & BC_CLASS_BASE);
    }
#endif
    return vec_select(vec_high(bytes), vec_splat(0), vec_lookup128(map->ascii->classes, bytes));
}

/* Looks up the two-byte characters of the windows, at their lead bytes. */
BC_INLINE VEC_TARGET void VEC_NAME(look_up_windows)(const bc_unit_map *map, vec bytes, vec next,
                                                    vec *codes, vec *classes) {
    vec index = (next & 0x3F) | vec_select(vec_is(bytes & 1, 0), vec_splat(0), vec_splat(0x40));
    for (size_t i = 0; i < map->window_counts[VEC_WIDTH != 32]; i++) {
        lanes inside = vec_is(bytes & 0xFE, map->window_leads[i]);
        *codes = vec_select(inside, vec_lookup128(map->windows[i].codes, index), *codes);
        *classes = vec_select(inside, vec_lookup128(map->windows[i].classes, index), *classes);
    }
}

/* Takes the ampersands that begin no reference out of `stops`. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(pass_ampersands)(const bc_encode_view *view,
                                                        const uint8_t *in, const uint8_t *in_end,
                                                        uint64_t stops, uint64_t faults,
                                                        uint8_t *classes) {
    for (; stops != 0 && view->map->ampersand_class != BC_CLASS_NONE; stops &= stops - 1) {
        size_t at = BC_FIRST_BIT(stops);
        if ((faults >> at & 1) != 0 || in[at] != '&' ||
            (view->references && !bc_is_plain_ampersand(in + at, in_end))) {
            break;
        }
        classes[at] = view->map->ampersand_class;
    }
    return stops;
}

BC_INLINE VEC_TARGET void VEC_NAME(look_up_by_vector)(const bc_encode_view *view,
                                                      const bc_span *span, size_t budget,
                                                      encode_batch *batch) {
    const bc_unit_map map = *view->map;
    const uint8_t *in = span->in;
    size_t size = (size_t)(span->in_end - in);
    uint16_t *positions = batch->positions;
    vec all_classes = vec_splat(map.ampersand_class);
    uint64_t all_high = 0;
    uint64_t owed = 0; /* continuation bytes, to the vector before */
    batch->end = budget;
    batch->stopped = false;
    for (size_t at = 0; at < budget; at += VEC_WIDTH) {
        vec bytes, second, third;
        if (size - at >= VEC_WIDTH + 2) {
            bytes = vec_load(in + at);
            second = vec_load(in + at + 1);
            third = vec_load(in + at + 2);
        } else {
            size_t skip = size - at < 2 ? 1 : 2;
            bytes = VEC_NAME(load_up_to)(in + at, size - at);
            second = VEC_NAME(load_up_to)(in + at + 1, size - at - 1);
            third = vec_load_part(in + at + skip, size - at - skip);
        }
        lanes is_high = vec_high(bytes);
        vec codes = map.keeps_ascii ? bytes : vec_lookup128(map.ascii->codes, bytes);
        codes = vec_select(is_high, vec_splat(0), codes);
        vec classes = VEC_NAME(class_ascii)(&map, bytes);
        uint64_t high = lanes_bits(is_high);
        if (map.window_counts[VEC_WIDTH != 32] != 0 && (VEC_WIDTH == 64 || high != 0)) {
            VEC_NAME(look_up_windows)(&map, bytes, second, &codes, &classes);
        }
        vec_store(batch_codes(&batch->by_vector) + at, codes);
        vec_store(batch_classes(&batch->by_vector) + at, classes);
        vec_store(batch_codes(&batch->one_by_one) + at, vec_splat(0));
        vec_store(batch_classes(&batch->one_by_one) + at, vec_splat(0));
        all_classes |= classes;
        all_high |= high;

        vec doubled = bytes + bytes;
        vec quadrupled = doubled + doubled;
        uint64_t leads = high & lanes_bits(vec_high(doubled));
        uint64_t long_leads = leads & lanes_bits(vec_high(quadrupled));
        VEC_NAME(store_keys)(batch, at, bytes, second, third, vec_high(quadrupled));
        uint64_t expected = (leads << 1 | long_leads << 2 | owed) & ~0ULL >> (64 - VEC_WIDTH);
        uint64_t faults = expected ^ (high & ~leads);
        owed = leads >> (VEC_WIDTH - 1) | long_leads >> (VEC_WIDTH - 2);
        uint64_t unknown = lanes_bits(vec_is(classes, BC_CLASS_NONE));
        uint64_t stops = faults | (unknown & ~high);
        if (BC_UNLIKELY(stops != 0)) {
            uint64_t past_end = size - at < VEC_WIDTH ? ~0ULL << (size - at) : 0;
            stops = VEC_NAME(pass_ampersands)(view, in + at, span->in_end, stops, faults | past_end,
                                              batch_classes(&batch->by_vector) + at);
        }
        positions = store_positions(positions, unknown & leads & (stops - 1) & ~stops, at);
        if (BC_UNLIKELY(stops != 0) && at + BC_FIRST_BIT(stops) < budget) {
            batch->end = at + BC_FIRST_BIT(stops);
            batch->stopped = true;
            break;
        }
    }
    batch->position_count = (size_t)(positions - batch->positions);
    batch->has_high_bytes = all_high != 0;
    batch->classes =
        (uint8_t)((lanes_any(vec_high(all_classes)) ? BC_CLASS_MARK : 0) |
                  (lanes_any(vec_shares(all_classes, vec_splat(BC_CLASS_G2))) ? BC_CLASS_G2 : 0));
}

/* Writes the units without their gaps, and returns how many. `classes` may be NULL. */
BC_INLINE VEC_TARGET size_t VEC_NAME(close_gaps)(encode_batch *batch, uint8_t *codes,
                                                 uint8_t *classes) {
    size_t count = 0;
    size_t at = 0;
    for (const encoded_insert *insert = batch->inserts;; insert++) {
        bool is_last = insert == batch->inserts + batch->insert_count;
        size_t end = is_last ? batch->end : insert->at;
        for (; at < end; at += VEC_WIDTH) {
            vec some_codes = vec_load(batch_codes(&batch->by_vector) + at) |
                             vec_load(batch_codes(&batch->one_by_one) + at);
            vec some_classes = vec_load(batch_classes(&batch->by_vector) + at) |
                               vec_load(batch_classes(&batch->one_by_one) + at);
            uint64_t kept = lanes_bits(vec_shares(some_classes, some_classes));
            kept &= ~0ULL >> (64 - (end - at < VEC_WIDTH ? end - at : VEC_WIDTH));
            if (classes != NULL) {
                vec_store_kept(classes + count, some_classes, kept);
            }
            count = (size_t)(vec_store_kept(codes + count, some_codes, kept) - codes);
        }
        if (is_last) {
            return count;
        }
        memcpy(codes + count, insert->codes, sizeof insert->codes);
        if (classes != NULL) {
            memset(classes + count, BC_CLASS_CONTROL, sizeof insert->codes);
        }
        count += insert->count;
        at = end;
    }
}

BC_INLINE VEC_TARGET uint8_t *VEC_NAME(write_with_shifts)(bc_encode_view *view, unit_batch *units,
                                                          size_t count, uint8_t *out) {
    unsigned shifted = view->shifted;
    for (size_t at = 0; at < count;) {
        vec_store(out, vec_load(batch_codes(units) + at));
        uint64_t elsewhere = lanes_bits(vec_shares(vec_load(batch_classes(units) + at),
                                                   vec_splat((uint8_t)(BC_CLASS_G2 >> shifted))));
        size_t run = elsewhere != 0 ? BC_FIRST_BIT(elsewhere) : VEC_WIDTH;
        run = run < count - at ? run : count - at;
        at += run;
        out += run;
        if (elsewhere != 0 && at < count) {
            *out++ = BC_ESCAPE;
            *out++ = (uint8_t)(BC_G2_TO_RIGHT + shifted);
            shifted ^= 1;
        }
    }
    view->shifted = shifted;
    return out;
}

/* Returns the new end of the output, or NULL if the marks are faulty. */
BC_INLINE VEC_TARGET uint8_t *VEC_NAME(write_codes)(bc_encode_view *view, encode_batch *batch,
                                                    uint8_t *out) {
    bool has_marks = (batch->classes & BC_CLASS_MARK) != 0;
    bool has_shifts = (batch->classes & BC_CLASS_G2) != 0 || view->shifted != 0;
    if (!has_marks && !has_shifts) {
        return out + VEC_NAME(close_gaps)(batch, out, NULL);
    }
    unit_batch units;
    size_t count = VEC_NAME(close_gaps)(batch, batch_codes(&units), batch_classes(&units));
    VEC_NAME(pad_batch)(&units, count);
    bc_mark_order order = view->order;
    mark_depth depth =
        has_marks ? VEC_NAME(check_marks)(&units, count, BC_ENCODING, order) : NO_MARKS;
    if (depth == FAULTY_MARKS) {
        return NULL;
    }
    unit_batch *moved = &batch->by_vector;
    uint8_t *moved_codes = has_shifts ? batch_codes(moved) : out;
    for (size_t at = 0; at < count; at += VEC_WIDTH) {
        const uint8_t *classes = batch_classes(&units) + at;
        vec_store(moved_codes + at, VEC_NAME(move_marks)(batch_codes(&units) + at, classes, depth,
                                                         BC_ENCODING, order));
        if (has_shifts) {
            vec_store(batch_classes(moved) + at,
                      VEC_NAME(move_marks)(classes, classes, depth, BC_ENCODING, order));
        }
    }
    return has_shifts ? VEC_NAME(write_with_shifts)(view, moved, count, out) : out + count;
}

static VEC_TARGET void VEC_NAME(encode)(bc_encode_view *view, bc_span *span) {
    encode_batch batch;
    bool is_ordered = view->order.above != 0;
    for (size_t budget = batch_budget(span); budget > 0; budget = batch_budget(span)) {
        budget = budget < view->first_batch ? budget : view->first_batch;
        view->first_batch = SIZE_MAX;
        VEC_NAME(look_up_by_vector)(view, span, budget, &batch);
        drop_cut_character(span->in, &batch);
        is_ordered = is_ordered && (batch.classes & BC_CLASS_MARK) == 0 &&
                     look_up_ordered(view, span->in, &batch);
        if (!is_ordered) {
            look_up_units(view, span->in, &batch);
            is_ordered = (batch.classes & BC_CLASS_MARK) == 0 && view->order.above != 0;
        }
        const uint8_t *next = span->in + batch.end;
        if (next == span->in_end ? !view->last : *next >= 0x80) {
            give_back_letter(&batch);
        }
        uint8_t *out = batch.end > 0 ? VEC_NAME(write_codes)(view, &batch, span->out) : NULL;
        if (out == NULL) {
            return;
        }
        span->in += batch.end;
        span->out = out;
        if (batch.stopped || span->in == span->in_end) {
            return;
        }
        if (!batch.has_high_bytes && view->map->keeps_ascii && view->shifted == 0 &&
            VEC_NAME(take_ascii)(span, view->references) > 0) {
            span->in--; /* a mark may follow */
            span->out--;
        }
    }
}
