/* The encoding kernel's first step: it checks the form of the UTF-8, translates ASCII and the
 * window, and lists the other characters. No guard: see vector.h. */

/* The step's constants, and what one block leaves for the next. */
typedef struct VEC_NAME(translation) {
    const bc_window *window;
    const bc_row_table *printable;
    vec accent, slot, ascii_slot;
    vec last_found;
    vec all_bytes, all_classes;
    uint64_t last_hits, last_points; /* where the window had a character, and a point */
} VEC_NAME(translation);

/* Where the byte two places on does not continue a character and should, or the reverse. */
BC_INLINE VEC_TARGET lanes VEC_NAME(find_faults)(const uint8_t *in) {
    return VEC_NAME(continues)(vec_load(in + 2)) ^
           (VEC_NAME(at_least)(vec_load(in + 1), 0xC0) | VEC_NAME(at_least)(vec_load(in), 0xE0));
}

/* The codes of ASCII, and rubbish for other bytes. */
BC_INLINE VEC_TARGET vec VEC_NAME(ascii_codes)(const bc_row_table *printable, vec bytes,
                                               bool keeps_ascii) {
    return keeps_ascii ? bytes
                       : vec_select(VEC_NAME(is_printable)(bytes),
                                    VEC_NAME(look_up_rows)(printable, 0, bytes - ' '), bytes);
}

/* The ASCII that needs a second look: NUL, which is taken for a gap, the shifts, an ampersand and
 * whatever has no code. */
BC_INLINE VEC_TARGET lanes VEC_NAME(find_stops)(vec bytes, vec codes, bool keeps_ascii) {
    /* Each is at the index of its own low four bits. No other entry matches. */
    static const uint8_t stops[16] = {
        ['&' % 16] = '&', [0xB] = BC_ESCAPE, [0xE] = BC_SHIFT_OUT, [0xF] = BC_SHIFT_IN};
    lanes found = vec_equal(vec_lookup_low(stops, bytes), bytes);
    return keeps_ascii ? found : found | vec_is(codes | (bytes & 0x80), 0);
}

/* Translates the ampersands of a block that begin no reference, and returns where in it the batch
 * must end, or SIZE_MAX. `block` has the same bytes as the input from `at`, and zeros past that. */
BC_INLINE VEC_TARGET size_t VEC_NAME(find_end)(const bc_encode_view *view, const uint8_t *block,
                                               size_t at, uint64_t stops, uint64_t faults,
                                               encode_batch *batch) {
    const bc_unit_map *map = view->map;
    size_t end = faults != 0 ? bc_least(BC_FIRST_BIT(faults) + 2, ENCODE_BLOCK) : SIZE_MAX;
    for (; stops != 0; stops &= stops - 1) {
        size_t stop = BC_FIRST_BIT(stops);
        if (block[stop] != '&' || map->ampersand_class == BC_CLASS_NONE ||
            (view->references && !bc_is_plain_ampersand(block + stop, block + ENCODE_REACH))) {
            return bc_least(stop, end);
        }
        batch->codes.bytes[at + stop] = map->ampersand_code;
        batch->classes.bytes[at + stop] = map->ampersand_class;
        batch->has_g2 |= (map->ampersand_class & BC_CLASS_G2) != 0;
    }
    return end;
}

/* Sets `found` to the window's entry for each character of a block, at its lead byte. */
BC_INLINE VEC_TARGET void VEC_NAME(look_up_window)(const bc_window *window, bc_window_kind kind,
                                                   const uint8_t *block, vec found[BLOCK_VECTORS]) {
    lanes is_lead[BLOCK_VECTORS];
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        vec bytes = vec_load(block + i * VEC_WIDTH);
        is_lead[i] = vec_equal(vec_lookup16(window->leads, bytes & 15), bytes);
        found[i] = vec_load(block + i * VEC_WIDTH + 1) + vec_lookup16(window->offsets, bytes & 15);
    }
    VEC_NAME(look_up_leads)
    (&window->table, kind == BC_WINDOW_WIDE ? BC_WIDE_WINDOW : BC_NARROW_WINDOW, is_lead, found);
}

/* Stores the units of one vector. Those of the characters that the window lacks are rubbish. */
BC_INLINE VEC_TARGET void VEC_NAME(store_units)(VEC_NAME(translation) * step,
                                                bc_encoder_traits shape, vec bytes, vec codes,
                                                vec found, encode_batch *batch, size_t at) {
    const vec zero = vec_splat(0);
    vec classes =
        vec_select(VEC_NAME(is_printable)(bytes),
                   shape.keeps_ascii ? zero : vec_select(vec_high(codes), step->ascii_slot, zero),
                   vec_splat(BC_CLASS_G1));
    vec letter_classes = zero;
    if (shape.window != BC_WINDOW_NONE) {
        vec entries = VEC_NAME(follow_byte)(step->last_found, found);
        vec letters = entries;
        step->last_found = found;
        letter_classes = vec_select(vec_high(entries), step->slot, zero);
        if (shape.window == BC_WINDOW_ACCENTED || shape.window == BC_WINDOW_POINTED) {
            vec accents = shape.window == BC_WINDOW_ACCENTED
                              ? vec_select(vec_high(found), step->accent, zero)
                              : zero;
            letters = vec_select(VEC_NAME(at_least)(bytes, 0xC0), accents, entries | 0x80);
            letter_classes =
                shape.window == BC_WINDOW_ACCENTED
                    ? step->slot
                    : vec_select(vec_is(entries, 0), zero, step->slot | (entries & BC_CLASS_MARK));
        }
        codes = vec_select(vec_high(bytes), letters, codes);
    }
    vec_store(batch->codes.bytes + at, codes);
    if (shape.shifts) {
        classes = vec_select(vec_high(bytes), letter_classes, classes);
        vec_store(batch->classes.bytes + at, classes);
        step->all_classes |= classes;
    }
}

/* The points of a block that move_points() would get wrong: one that follows nothing from the
 * window, and the fourth on a letter. */
BC_INLINE VEC_TARGET uint64_t VEC_NAME(find_odd_points)(VEC_NAME(translation) * step,
                                                        const vec found[BLOCK_VECTORS]) {
    lanes is_missing[BLOCK_VECTORS], is_point[BLOCK_VECTORS];
#pragma GCC unroll 4
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        is_missing[i] = vec_is(found[i], 0);
        is_point[i] = vec_high(found[i]);
    }
    uint64_t hits = ~VEC_NAME(block_bits)(is_missing);
    uint64_t points = VEC_NAME(block_bits)(is_point);
    uint64_t earlier = step->last_points;
    uint64_t odd = points & (~(hits << 2 | step->last_hits >> 62) |
                             ((points << 2 | earlier >> 62) & (points << 4 | earlier >> 60) &
                              (points << 6 | earlier >> 58)));
    step->last_hits = hits;
    step->last_points = points;
    return odd;
}

/* Puts each letter behind its points, of which it has three at most. A unit is at the second byte
 * of its character, so a point moves back by two places. */
BC_INLINE VEC_TARGET void VEC_NAME(move_points)(encode_batch *batch, size_t size) {
    uint8_t *codes = plane_bytes(&batch->codes);
    uint8_t *classes = plane_bytes(&batch->classes);
    vec_store(classes + size, vec_splat(0));
    vec moved = vec_splat(0);
    for (size_t at = 0; at < size; at += VEC_WIDTH, codes += VEC_WIDTH, classes += VEC_WIDTH) {
        vec here = vec_load(classes);
        vec base =
            vec_select(vec_high(vec_load(classes - 4)), vec_load(codes - 6), vec_load(codes - 4));
        base = vec_select(vec_high(vec_load(classes - 2)), base, vec_load(codes - 2));
        vec next = vec_select(vec_high(here), base, vec_load(codes));
        /* Only the window's units have BC_CLASS_ABOVE here, which doubles to BC_CLASS_MARK. */
        next =
            vec_select(vec_high(vec_load(classes + 2) & (here + here)), vec_load(codes + 2), next);
        vec_store(codes - VEC_WIDTH, moved); /* only now, since the loads reach back into it */
        moved = next;
    }
    vec_store(codes - VEC_WIDTH, moved);
}

BC_INLINE VEC_TARGET VEC_NAME(translation)
    VEC_NAME(begin_translation)(const bc_unit_map *map, bc_encoder_traits shape) {
    VEC_NAME(translation) step = {.window = map->window, .printable = map->printable};
    step.ascii_slot = vec_splat(map->ascii_slot);
    if (shape.window != BC_WINDOW_NONE) {
        step.accent = vec_splat(map->window->accent);
        step.slot =
            vec_splat(map->window->slot | (shape.window == BC_WINDOW_POINTED ? BC_CLASS_ABOVE : 0));
    }
    return step;
}

/* Translates about `budget` bytes of the input, which must begin with a whole character. */
BC_INLINE VEC_TARGET void VEC_NAME(translate)(const bc_encode_view *view, bc_encoder_traits shape,
                                              const bc_span *span, size_t budget,
                                              encode_batch *batch) {
    const uint8_t *in = span->in;
    size_t size = (size_t)(span->in_end - in);
    /* The blocks that reach past the input are read from a copy. */
    _Alignas(64) uint8_t tail[3 * ENCODE_BLOCK];
    size_t tail_at = size >= ENCODE_REACH ? (size - 2) / ENCODE_BLOCK * ENCODE_BLOCK : 0;
    for (size_t i = 0; tail_at < budget && i < sizeof tail; i += VEC_WIDTH) {
        size_t from = tail_at + i;
        vec_store(tail + i, from + VEC_WIDTH <= size ? vec_load(in + from)
                            : from < size            ? vec_load_part(in + from, size - from)
                                                     : vec_splat(0));
    }
    VEC_NAME(translation) step = VEC_NAME(begin_translation)(view->map, shape);
    uint16_t *positions = batch->positions;
    size_t end = SIZE_MAX;
    size_t at = 0;
    for (; at < budget && end == SIZE_MAX; at += ENCODE_BLOCK) {
        const uint8_t *block = at < tail_at ? in + at : tail + (at - tail_at);
        vec found[BLOCK_VECTORS] = {{0}};
        if (shape.window != BC_WINDOW_NONE) {
            VEC_NAME(look_up_window)(step.window, shape.window, block, found);
        }
        lanes stops[BLOCK_VECTORS], faults[BLOCK_VECTORS], lacking[BLOCK_VECTORS];
        lanes all = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            vec bytes = vec_load(block + i * VEC_WIDTH);
            vec codes = VEC_NAME(ascii_codes)(step.printable, bytes, shape.keeps_ascii);
            stops[i] = VEC_NAME(find_stops)(bytes, codes, shape.keeps_ascii);
            faults[i] = VEC_NAME(find_faults)(block + i * VEC_WIDTH);
            all |= stops[i] | faults[i];
            lacking[i] = VEC_NAME(at_least)(bytes, 0xC0) & vec_is(found[i], 0);
            step.all_bytes |= bytes;
            VEC_NAME(store_units)(&step, shape, bytes, codes, found[i], batch, at + i * VEC_WIDTH);
        }
        uint64_t listed = VEC_NAME(block_bits)(lacking);
        if (shape.window == BC_WINDOW_POINTED) {
            listed |= VEC_NAME(find_odd_points)(&step, found);
        }
        if (BC_UNLIKELY(lanes_any(all))) {
            end = VEC_NAME(find_end)(view, block, at, VEC_NAME(block_bits)(stops),
                                     VEC_NAME(block_bits)(faults), batch);
            listed &= end < ENCODE_BLOCK ? (1ULL << end) - 1 : ~0ULL;
            end += end != SIZE_MAX ? at : 0;
        }
        if (shape.window == BC_WINDOW_NONE || listed != 0) {
            positions = store_positions(positions, listed, at);
        }
    }
    batch->end = bc_least(end, budget);
    batch->stopped = end < budget;
    batch->position_count = (size_t)(positions - batch->positions);
    batch->is_ascii = !lanes_any(vec_high(step.all_bytes));
    batch->has_g2 |= lanes_any(vec_shares(step.all_classes, vec_splat(BC_CLASS_G2)));
    batch->has_points = shape.window == BC_WINDOW_POINTED && lanes_any(vec_high(step.all_classes));
    if (batch->has_points) {
        VEC_NAME(move_points)(batch, at);
    }
}
