/* The encoding kernel's first step: it checks the form of the UTF-8, translates ASCII and the
 * window, and lists the other characters. No guard: see vector.h. */

/* The step's constants, and what one block leaves for the next. */
typedef struct VEC_NAME(translation) {
    const bc_row_table *printable;
    vec accent, slot, ascii_slot;
    vec all_g2; /* bit 7 says that a code of G2 was seen, where ASCII is not kept */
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
        batch->slots.bytes[at + stop] = map->ampersand_class;
        batch->has_g2 |= (map->ampersand_class & BC_CLASS_G2) != 0;
    }
    return end;
}

/* Fills in the batch's entries, and returns them joined by OR. It is a loop of its own, so that
 * the table stays in registers. */
BC_INLINE VEC_TARGET vec VEC_NAME(look_up_window)(const bc_window *restrict window, uint8_t size,
                                                  const block_source *source, size_t budget,
                                                  uint8_t *restrict entries) {
    vec all = vec_splat(0);
    const uint8_t *block = source->in;
    size_t at = 0;
    for (; at < budget; at += ENCODE_BLOCK, block += ENCODE_BLOCK) {
        block = BC_UNLIKELY(at == source->tail_at) ? source->tail : block;
        lanes is_lead[BLOCK_VECTORS];
        vec found[BLOCK_VECTORS];
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            vec bytes = vec_load(block + i * VEC_WIDTH);
            is_lead[i] = vec_equal(vec_lookup16(window->leads, bytes & 15), bytes);
            found[i] =
                vec_load(block + i * VEC_WIDTH + 1) + vec_lookup16(window->offsets, bytes & 15);
        }
        VEC_NAME(look_up_leads)(&window->table, size, is_lead, found);
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            vec_store(entries + at + i * VEC_WIDTH, found[i]);
            all |= found[i];
        }
    }
    vec_store(entries + at, vec_splat(0));
    return all;
}

/* Stores the units of one vector. Those of the characters that the window lacks are rubbish. */
BC_INLINE VEC_TARGET void VEC_NAME(store_units)(VEC_NAME(translation) * step,
                                                bc_encoder_traits shape, vec bytes, vec codes,
                                                vec found, encode_batch *batch, size_t at) {
    if (shape.window != BC_WINDOW_NONE) {
        vec letters = vec_load(plane_bytes(&batch->entries) + at - 1);
        if (shape.window == BC_WINDOW_ACCENTED || shape.window == BC_WINDOW_POINTED) {
            /* Doubling a high byte shows whether it is a lead. */
            vec accents = shape.window == BC_WINDOW_ACCENTED
                              ? VEC_NAME(pick)(found, step->accent, vec_splat(0))
                              : vec_splat(0);
            letters = VEC_NAME(pick)(bytes + bytes, accents, letters | 0x80);
        }
        codes = VEC_NAME(pick)(bytes, letters, codes);
    }
    vec_store(batch->codes.bytes + at, codes);
    if (!shape.keeps_ascii) {
        vec slots = VEC_NAME(pick)(bytes, step->slot, step->ascii_slot);
        vec_store(batch->slots.bytes + at, slots);
        step->all_g2 |= codes & (vec)((vec16)slots << 2);
    } else if (shape.shifts) {
        vec_store(batch->slots.bytes + at, step->slot);
    }
}

/* Puts each letter of one vector behind its points, of which it has three at most. A code is at
 * the second byte of its character, so a point moves back by two places. Returns where the result
 * is wrong: at a point that follows nothing from the window, and at the fourth on a letter. */
BC_INLINE VEC_TARGET lanes VEC_NAME(move_points)(const bc_window *window, vec slot,
                                                 encode_batch *batch, size_t at) {
    const uint8_t *entries = plane_bytes(&batch->entries) + at - 1;
    vec here = vec_load(entries);
    vec next = vec_load(entries + 2);
    vec back[] = {vec_load(entries - 2), vec_load(entries - 4), vec_load(entries - 6)};
    vec base = VEC_NAME(pick)(back[0], VEC_NAME(pick)(back[1], back[2], back[1]), back[0]);
    vec moved = VEC_NAME(pick)(next, next, VEC_NAME(pick)(here, base, here));
    lanes is_missing = vec_is(here, 0);
    lanes is_other = vec_is(moved & 0xF0, BC_OTHER_POINT);
    moved = vec_select(is_other, vec_lookup16(window->other_points, moved & 15), moved | 0x80);
    uint8_t *codes = batch->codes.bytes + at;
    vec_store(codes, vec_select(is_missing, vec_load(codes), moved));
    vec_store(batch->slots.bytes + at, vec_select(is_other, ~slot, slot));
    /* These are for the lead bytes, which come one place earlier. */
    vec point = vec_load(entries + 1);
    vec before = vec_load(entries - 1);
    return vec_high(point) &
           (vec_is(before, 0) | vec_high(before & vec_load(entries - 3) & vec_load(entries - 5)));
}

/* Lists the points that could not be moved. */
BC_INLINE VEC_TARGET void VEC_NAME(move_all_points)(const bc_window *window, encode_batch *batch) {
    const vec slot = vec_splat(window->slot);
    const size_t end = batch->end;
    for (size_t at = 0; at < end; at += ENCODE_BLOCK) {
        lanes is_wrong[BLOCK_VECTORS];
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            is_wrong[i] = VEC_NAME(move_points)(window, slot, batch, at + i * VEC_WIDTH);
        }
        uint64_t wrong = VEC_NAME(block_bits)(is_wrong);
        if (BC_UNLIKELY(wrong != 0)) {
            wrong &= first_bits(end - at);
            batch->listed[at / ENCODE_BLOCK] |= wrong;
            batch->position_count += BC_BIT_COUNT(wrong);
        }
    }
    batch->has_g2 |= window->other_points[0] != 0;
}

BC_INLINE VEC_TARGET VEC_NAME(translation)
    VEC_NAME(begin_translation)(const bc_unit_map *map, bc_encoder_traits shape) {
    VEC_NAME(translation) step = {.printable = map->printable};
    step.ascii_slot = vec_splat(map->ascii_slot);
    if (shape.window != BC_WINDOW_NONE) {
        step.accent = vec_splat(map->window->accent);
        step.slot = vec_splat(map->window->slot);
    }
    return step;
}

BC_INLINE VEC_TARGET void VEC_NAME(open_source)(block_source *source, const bc_span *span,
                                                size_t budget) {
    size_t size = (size_t)(span->in_end - span->in);
    source->in = span->in;
    source->tail_at = size >= ENCODE_REACH ? (size - 2) / ENCODE_BLOCK * ENCODE_BLOCK : 0;
    for (size_t i = 0; source->tail_at < budget && i < sizeof source->tail; i += VEC_WIDTH) {
        size_t from = source->tail_at + i;
        vec_store(source->tail + i,
                  from < size ? VEC_NAME(load_up_to)(span->in + from, size - from) : vec_splat(0));
    }
}

/* Translates about `budget` bytes of the input, which must begin with a whole character. */
BC_INLINE VEC_TARGET void VEC_NAME(translate)(const bc_encode_view *view, bc_encoder_traits shape,
                                              const bc_span *span, size_t budget,
                                              encode_batch *batch) {
    const uint8_t *in = span->in;
    const bc_window *window = view->map->window;
    block_source source;
    VEC_NAME(open_source)(&source, span, budget);
    vec all_found = vec_splat(0);
    if (shape.window != BC_WINDOW_NONE) {
        uint8_t size = shape.window == BC_WINDOW_WIDE ? BC_WIDE_WINDOW : BC_NARROW_WINDOW;
        all_found = VEC_NAME(look_up_window)(window, size, &source, budget, batch->entries.bytes);
    }
    VEC_NAME(translation) step = VEC_NAME(begin_translation)(view->map, shape);
    size_t listed_count = 0;
    size_t at = 0;
    batch->stopped = false;
    for (const uint8_t *block = in; at < budget; at += ENCODE_BLOCK, block += ENCODE_BLOCK) {
        block = BC_UNLIKELY(at == source.tail_at) ? source.tail : block;
        lanes stops[BLOCK_VECTORS], faults[BLOCK_VECTORS], lacking[BLOCK_VECTORS];
        lanes all = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            vec bytes = vec_load(block + i * VEC_WIDTH);
            vec codes = VEC_NAME(ascii_codes)(step.printable, bytes, shape.keeps_ascii);
            stops[i] = VEC_NAME(find_stops)(bytes, codes, shape.keeps_ascii);
            faults[i] = VEC_NAME(find_faults)(block + i * VEC_WIDTH);
            all |= stops[i] | faults[i];
            vec found = shape.window != BC_WINDOW_NONE
                            ? vec_load(batch->entries.bytes + at + i * VEC_WIDTH)
                            : vec_splat(0);
            lacking[i] = VEC_NAME(at_least)(bytes, 0xC0) & vec_is(found, 0);
            VEC_NAME(store_units)(&step, shape, bytes, codes, found, batch, at + i * VEC_WIDTH);
        }
        uint64_t listed = VEC_NAME(block_bits)(lacking);
        if (BC_UNLIKELY(lanes_any(all))) {
            size_t end = VEC_NAME(find_end)(view, block, at, VEC_NAME(block_bits)(stops),
                                            VEC_NAME(block_bits)(faults), batch);
            listed &= first_bits(end);
            if (end != SIZE_MAX) {
                batch->stopped = at + end < budget;
                budget = bc_least(at + end, budget);
            }
        }
        batch->listed[at / ENCODE_BLOCK] = listed;
        listed_count += BC_BIT_COUNT(listed);
    }
    batch->end = budget;
    batch->position_count = listed_count;
    if (!shape.keeps_ascii) {
        batch->has_g2 |= lanes_any(vec_high(step.all_g2));
    } else if (shape.shifts && shape.window != BC_WINDOW_NONE && window->slot == BC_CLASS_G2) {
        batch->has_g2 |= lanes_any(vec_shares(all_found, all_found));
    }
    batch->has_points = shape.window == BC_WINDOW_POINTED && lanes_any(vec_high(all_found));
    if (batch->has_points) {
        VEC_NAME(move_all_points)(window, batch);
    }
}

/* Writes `round` positions for each block, needed or not, so that a branch is seldom taken. With no
 * `round`, each block takes the same time however many it has. */
BC_INLINE VEC_TARGET void VEC_NAME(list_in_rounds)(encode_batch *batch, size_t round) {
    uint16_t *positions = batch->positions;
    const uint16_t *end = positions + batch->position_count;
    for (size_t at = 0; positions != end; at += ENCODE_BLOCK) {
        uint64_t bits = batch->listed[at / ENCODE_BLOCK];
        if (round == 0) {
            positions = VEC_NAME(store_many_positions)(positions, bits, at);
            continue;
        }
        volatile uint16_t *position = positions; /* or the stores are gathered in a vector */
        positions += BC_BIT_COUNT(bits);
        do {
#pragma GCC unroll 4
            for (size_t i = 0; i < round; i++) {
                *position++ = (uint16_t)(at + VEC_NAME(bits_before_first)(bits));
                bits &= bits - 1;
            }
        } while (bits != 0);
    }
}

/* It is a step of its own, since a branch on a block's bits would wait for the block's lookups. */
BC_INLINE VEC_TARGET void VEC_NAME(list_positions)(encode_batch *batch) {
    size_t count = batch->position_count * ENCODE_BLOCK;
    if (VEC_WIDTH == 64 || count > 2 * batch->end) {
        VEC_NAME(list_in_rounds)(batch, 0);
    } else if (2 * count > batch->end) {
        VEC_NAME(list_in_rounds)(batch, 4);
    } else {
        VEC_NAME(list_in_rounds)(batch, 1);
    }
}
