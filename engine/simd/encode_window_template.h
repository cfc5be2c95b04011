/* The encoding kernel's work on a table's window: looking its characters up, and moving the marks
 * that are so common in its alphabet that they are worth moving by vector. No guard: see vector.h.
 */

/* Where a plain letter is followed by the window's accent as a character of its own, the two change
 * entries. That leaves a gap between them, so no other mark may follow. */
BC_INLINE VEC_TARGET void VEC_NAME(swap_accents)(const bc_window *window,
                                                 const block_source *source, size_t budget,
                                                 uint8_t *entries) {
    const vec first = vec_splat(window->accent_utf8[0]);
    const vec second = vec_splat(window->accent_utf8[1]);
    const vec accent_entry = vec_splat(window->accent % BC_HALF);
    const size_t tail_at = source->tail_at;
    const uint8_t *in = source->in;
    vec earlier = vec_splat(0);
    for (size_t at = 0; at < budget; at += VEC_WIDTH, in += VEC_WIDTH) {
        in = BC_UNLIKELY(at == tail_at) ? source->tail : in;
        vec here = vec_load(entries + at);
        lanes ends_letter = ~(vec_high(vec_load(in + 4)) & vec_is(vec_load(entries + at + 4), 0));
        lanes swaps = vec_equal(vec_load(in + 2), first) & vec_equal(vec_load(in + 3), second) &
                      ends_letter & ~(vec_high(here) | vec_is(here, 0));
        vec letters = vec_select(swaps, here, vec_splat(0));
        vec_store(entries + at,
                  vec_select(swaps, accent_entry, here) | vec_behind(earlier, letters, 2));
        earlier = letters;
    }
}

/* Fills in the batch's entries, and returns them joined by OR. It is a loop of its own, so that
 * the table stays in registers. */
BC_INLINE VEC_TARGET vec VEC_NAME(look_up_window)(const bc_window *restrict window,
                                                  bc_window_kind kind, const block_source *source,
                                                  size_t budget, uint8_t *restrict entries) {
    const uint8_t size = kind == BC_WINDOW_WIDE ? BC_WIDE_WINDOW : BC_NARROW_WINDOW;
    const vec accent_lead = vec_splat(window->accent_utf8[0]);
    lanes accent_leads = {0};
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
            accent_leads |= vec_equal(bytes, accent_lead);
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
    if (kind == BC_WINDOW_ACCENTED && lanes_any(accent_leads)) {
        VEC_NAME(swap_accents)(window, source, budget, entries);
    }
    return all;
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
    vec base = vec_pick(back[0], vec_pick(back[1], back[2], back[1]), back[0]);
    vec moved = vec_pick(next, next, vec_pick(here, base, here));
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
