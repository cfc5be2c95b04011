/* The encoding kernel's first step: it checks the form of the UTF-8, translates ASCII and the
 * window, and lists the other characters. No guard: see vector.h. */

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
            (view->references && !bc_is_plain_ampersand(block + stop, block + ENCODE_BLOCK + 1))) {
            return bc_least(stop, end);
        }
        batch->codes.bytes[at + stop] = map->ampersand_code;
        batch->slots.bytes[at + stop] = map->ampersand_class;
        batch->has_g2 |= (map->ampersand_class & BC_CLASS_G2) != 0;
    }
    return end;
}

/* The constants of a table, as vectors. */
typedef struct VEC_NAME(table_vectors) {
    vec accent, slot, ascii_slot;
} VEC_NAME(table_vectors);

/* Stores the codes of one vector, given those of its ASCII. Those of the characters that the window
 * lacks are rubbish. Where ASCII is not kept, bit 7 of the result marks the codes of G2. */
BC_INLINE VEC_TARGET vec VEC_NAME(store_codes)(const VEC_NAME(table_vectors) * table,
                                               bc_encoder_traits shape, vec bytes, vec codes,
                                               encode_batch *batch, size_t at) {
    if (shape.window != BC_WINDOW_NONE) {
        const uint8_t *entries = plane_bytes(&batch->entries) + at;
        vec letters = vec_load(entries - 1);
        if (shape.window == BC_WINDOW_ACCENTED || shape.window == BC_WINDOW_POINTED) {
            vec accents = shape.window == BC_WINDOW_ACCENTED
                              ? vec_pick(vec_load(entries), table->accent, vec_splat(0))
                              : vec_splat(0);
            /* Doubling a high byte shows whether it is a lead. */
            letters = vec_pick(bytes + bytes, accents, letters | 0x80);
        }
        codes = vec_pick(bytes, letters, codes);
    }
    vec_store(batch->codes.bytes + at, codes);
    vec slots = shape.keeps_ascii ? table->slot : vec_pick(bytes, table->slot, table->ascii_slot);
    if (shape.shifts) {
        vec_store(batch->slots.bytes + at, slots);
    }
    return shape.keeps_ascii ? vec_splat(0) : VEC_NAME(high_if_g2)(codes, slots);
}

/* Sets the batch's end, which is at `budget` unless something stops it. */
BC_INLINE VEC_TARGET void VEC_NAME(translate_blocks)(const bc_encode_view *view,
                                                     bc_encoder_traits shape,
                                                     const block_source *source, size_t budget,
                                                     encode_batch *batch) {
    const bc_row_table *printable = view->map->printable;
    VEC_NAME(table_vectors) table = {.ascii_slot = vec_splat(view->map->ascii_slot)};
    if (shape.window != BC_WINDOW_NONE) {
        table.accent = vec_splat(view->map->window->accent);
        table.slot = vec_splat(view->map->window->slot);
    }
    vec all_g2 = vec_splat(0);
    size_t listed_count = 0;
    const uint8_t *block = source->in;
    for (size_t at = 0; at < budget; at += ENCODE_BLOCK, block += ENCODE_BLOCK) {
        block = BC_UNLIKELY(at == source->tail_at) ? source->tail : block;
        lanes stops[BLOCK_VECTORS], faults[BLOCK_VECTORS], lacking[BLOCK_VECTORS];
        lanes all = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            vec bytes = vec_load(block + i * VEC_WIDTH);
            vec codes = VEC_NAME(ascii_codes)(printable, bytes, shape.keeps_ascii);
            stops[i] = VEC_NAME(find_stops)(bytes, codes, shape.keeps_ascii);
            faults[i] = VEC_NAME(find_faults)(block + i * VEC_WIDTH);
            all |= stops[i] | faults[i];
            lacking[i] = VEC_NAME(at_least)(bytes, 0xC0);
            if (shape.window != BC_WINDOW_NONE) {
                lacking[i] &= vec_is(vec_load(batch->entries.bytes + at + i * VEC_WIDTH), 0);
            }
            all_g2 |= VEC_NAME(store_codes)(&table, shape, bytes, codes, batch, at + i * VEC_WIDTH);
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
    batch->has_g2 |= lanes_any(vec_high(all_g2));
}

BC_INLINE VEC_TARGET void VEC_NAME(open_source)(block_source *source, const bc_span *span,
                                                size_t budget) {
    size_t size = (size_t)(span->in_end - span->in);
    source->in = span->in;
    source->tail_at =
        size >= ENCODE_LOOKAHEAD ? (size - ENCODE_LOOKAHEAD) / ENCODE_BLOCK * ENCODE_BLOCK : 0;
    for (size_t i = 0; source->tail_at < budget && i < sizeof source->tail; i += VEC_WIDTH) {
        size_t from = source->tail_at + i;
        vec_store(source->tail + i,
                  from < size ? VEC_NAME(load_up_to)(span->in + from, size - from) : vec_splat(0));
    }
}

/* Translates about `budget` bytes of the input, which must begin with a whole character. */
BC_INLINE VEC_TARGET void VEC_NAME(translate)(const bc_encode_view *view, bc_encoder_traits shape,
                                              const block_source *source, size_t budget,
                                              encode_batch *batch) {
    const bc_window *window = view->map->window;
    vec all_entries = vec_splat(0);
    if (shape.window != BC_WINDOW_NONE) {
        all_entries =
            VEC_NAME(look_up_window)(window, shape.window, source, budget, batch->entries.bytes);
        batch->has_g2 = shape.shifts && shape.keeps_ascii && window->slot == BC_CLASS_G2 &&
                        lanes_any(vec_shares(all_entries, all_entries));
    }
    VEC_NAME(translate_blocks)(view, shape, source, budget, batch);
    batch->has_points = shape.window == BC_WINDOW_POINTED && lanes_any(vec_high(all_entries));
    if (batch->has_points) {
        VEC_NAME(move_all_points)(window, batch);
    }
}
