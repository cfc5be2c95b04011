/* The kernel for text with many letters outside ASCII. In one pass it moves the marks, looks up the
 * UTF-8 and closes the gaps, all in registers.
 *
 * Each code of the result is one of its neighbours: a mark moves up one place, a base moves down by
 * as many as it has marks, and two marks may change places. So the stride is always a whole vector,
 * wherever the letters end, and no load has to wait for the vector before it. */

/* A vector of codes, and those that begin a few bytes before and after it. */
typedef struct VEC_NAME(neighbours) {
    vec behind[2], here, ahead[3];
} VEC_NAME(neighbours);

BC_INLINE VEC_TARGET VEC_NAME(neighbours) VEC_NAME(load_inside)(const uint8_t *in) {
    return (VEC_NAME(neighbours)){{vec_load(in - 1), vec_load(in - 2)},
                                  vec_load(in),
                                  {vec_load(in + 1), vec_load(in + 2), vec_load(in + 3)}};
}

/* The same, with zeros before and after the input. */
BC_INLINE VEC_TARGET VEC_NAME(neighbours)
    VEC_NAME(load_at_edge)(const uint8_t *in, size_t size, size_t at) {
    __asm__ volatile("" : "+r"(at)); /* or GCC keeps counters for this in every round of a loop */
    vec previous = at != 0 ? VEC_NAME(load_codes)(in, size, at - VEC_WIDTH) : vec_splat(0);
    vec here = VEC_NAME(load_codes)(in, size, at);
    vec next = VEC_NAME(load_codes)(in, size, at + VEC_WIDTH);
    return (VEC_NAME(neighbours)){
        {vec_behind(previous, here, 1), vec_behind(previous, here, 2)},
        here,
        {vec_ahead(here, next, 1), vec_ahead(here, next, 2), vec_ahead(here, next, 3)}};
}

/* bc_planes.stacking[index] for the marks, and zero for the other codes. */
BC_INLINE VEC_TARGET vec VEC_NAME(look_up_stacking)(const VEC_NAME(lookups) * with, unsigned shape,
                                                    size_t index, vec codes) {
    vec found = vec_splat(0);
#pragma GCC unroll 2
    for (size_t half = (shape & BC_SHAPE_LEFT_MARKS) != 0 ? 0 : 1; half < 2; half++) {
        const uint8_t *table = (half != 0 ? with->right : with->left)->stacking[index];
        vec ranks = VEC_NAME(rank_marks)(with, half, codes);
        found |= (shape & BC_SHAPE_MANY_MARKS) != 0
                     ? vec_lookup_low32(table, ranks)
                     : vec_lookup_low(table + BC_MARK_RUN - BC_FEW_MARKS, ranks);
    }
    return found;
}

/* Codes in the order of Unicode. */
typedef struct VEC_NAME(moved) {
    vec codes;
    vec is_simple; /* bit 7 is clear where the loop for stacks is needed */
    vec shared;    /* with stacks, what each mark has in common with the one before it */
    lanes stops;
} VEC_NAME(moved);

/* Without `stacks` it moves one mark a letter; or none if the left half is not ASCII, since Arabic
 * and Hebrew have either no marks or stacks. With `stacks` it moves three, and stops if there is a
 * fourth or the third is above, since that could have further to move. The sets with many marks
 * are Latin, where a third is too rare to pay for, so for those it moves two. */
BC_INLINE VEC_TARGET VEC_NAME(moved)
    VEC_NAME(move_codes)(const VEC_NAME(lookups) * with, unsigned shape, bool stacks, vec swapping,
                         const VEC_NAME(neighbours) * around, vec shared_before) {
#define UNMARKED(codes) VEC_NAME(find_unmarked)(with, shape, codes)
#define STACKING(index, codes) VEC_NAME(look_up_stacking)(with, shape, index, codes)
    vec behind = UNMARKED(around->behind[0]);
    vec here = UNMARKED(around->here);
    vec ahead = UNMARKED(around->ahead[0]);
    bool has_left = (shape & BC_SHAPE_LEFT_TABLE) != 0;
    VEC_NAME(moved)
    moved = {around->here, has_left ? here : here | ahead, vec_splat(0), vec_high(~here)};
    if (has_left && !stacks) {
        return moved;
    }
    vec mark = around->behind[0];
    vec base = around->ahead[0];
    vec is_movable = moved.is_simple;
    if (stacks) {
        vec as_second = STACKING(1, around->here);
        moved.shared = STACKING(0, around->behind[0]) & as_second;
        vec shared_behind = vec_behind(shared_before, moved.shared, 1);
        mark = vec_select(vec_equal(moved.shared, swapping), around->here, mark);
        mark = vec_select(vec_equal(shared_behind, swapping), around->behind[1], mark);
        if ((shape & (BC_SHAPE_MANY_MARKS | BC_SHAPE_LEFT_MARKS)) == BC_SHAPE_MANY_MARKS) {
            base = vec_pick(ahead, base, around->ahead[1]);
            is_movable = behind | here | ahead;
        } else {
            vec deeper = vec_pick(UNMARKED(around->ahead[1]), around->ahead[1], around->ahead[2]);
            base = vec_pick(ahead, base, deeper);
            is_movable = UNMARKED(around->behind[1]) | behind | here | (ahead & ~as_second);
        }
    }
    moved.codes = vec_pick(behind, vec_pick(here, around->here, base), mark);
    /* A control is no base. One more than it, in seven bits, is below '!'. */
    const VEC_NAME(constants) *constants = with->constants;
    vec is_control =
        ((around->ahead[0] + constants->one) & constants->low_seven) - constants->after_space;
    moved.stops = vec_high(~is_movable | (is_control & ~here));
    return moved;
#undef STACKING
#undef UNMARKED
}

/* The output, and a vector that is yet to go there. Where it goes is known late, and a processor
 * that may not let a load pass a store with no address would wait for that. So each vector is
 * stored only after the next has been looked up. */
typedef struct VEC_NAME(late_output) {
    uint8_t *out;
    bool is_waiting;
    VEC_NAME(spelling) utf8;
} VEC_NAME(late_output);

BC_INLINE VEC_TARGET void VEC_NAME(store_waiting)(VEC_NAME(late_output) * late) {
    if (!BC_UNLIKELY(!late->is_waiting)) {
        late->out = vec_store_widened(late->out, late->utf8.first, late->utf8.second,
                                      late->utf8.has_second);
    }
    late->is_waiting = false;
}

/* Copies a vector that is all plain ASCII, and follows no mark. `plain` counts such in a row. */
BC_INLINE VEC_TARGET bool VEC_NAME(copy_plain)(const VEC_NAME(lookups) * with, unsigned shape,
                                               const VEC_NAME(neighbours) * around, size_t *plain,
                                               VEC_NAME(late_output) * late) {
    bool has_marks = (shape & BC_SHAPE_MARKS) != 0;
    bool is_ascii =
        !lanes_any(vec_high(has_marks ? around->here | around->behind[0] : around->here));
    /* With no sparse kernel before it, that test alone would often be mispredicted. */
    *plain = (*plain + 1) & -(size_t)is_ascii;
    if (!BC_UNLIKELY(VEC_WIDTH == 64 ? *plain > PLAIN_VECTORS : is_ascii) ||
        lanes_any(VEC_NAME(match_stops)(with, shape, around->here))) {
        return false;
    }
    VEC_NAME(store_waiting)(late);
    vec_store(late->out, around->here);
    late->out += VEC_WIDTH;
    return true;
}

/* Decodes from cursor->at, until a stop or, with `stacks`, until it has not been needed for a
 * while. Returns whether the other of the two loops should go on. */
BC_INLINE VEC_TARGET bool VEC_NAME(decode_vectors)(const bc_decode_view *view, unsigned shape,
                                                   bool stacks, dense_cursor *cursor) {
    const VEC_NAME(lookups) with = VEC_NAME(lookups_of)(view);
    /* Two marks change places if all that they share is that they are above. No two share the
     * lowest bit without that one, so a 1 keeps every order. */
    const vec swapping = vec_splat(view->reorders ? BC_STACKS_ABOVE : 1);
    const uint8_t *in = cursor->in;
    const size_t size = cursor->size;
    /* A vector that begins from 1 to this has all its neighbours in the input. */
    const size_t last_inside = size > VEC_WIDTH + 3 ? size - (VEC_WIDTH + 3) : 0;
    VEC_NAME(late_output) late = {.out = cursor->out};
    vec was_simple = vec_splat(0);
    size_t plain = 0;
    /* Moving stacks takes so long that it is done a vector ahead, beside the lookup of the last. */
    VEC_NAME(moved) ahead = {.codes = vec_splat(0)};
    for (size_t next = cursor->at;; next += VEC_WIDTH) {
        const size_t at = stacks ? next - VEC_WIDTH : next;
        if (stacks && BC_UNLIKELY(next % STACKED_STRETCH == 0)) {
            if (!lanes_any(~vec_high(was_simple))) {
                VEC_NAME(store_waiting)(&late);
                *cursor = (dense_cursor){in, size, at, late.out};
                return true;
            }
            was_simple = ~vec_splat(0);
        }
        VEC_NAME(neighbours)
        around = BC_UNLIKELY(next - 1 >= last_inside) ? VEC_NAME(load_at_edge)(in, size, next)
                                                      : VEC_NAME(load_inside)(in + next);
        if ((shape & BC_SHAPE_LEFT_TABLE) == 0 && !stacks &&
            VEC_NAME(copy_plain)(&with, shape, &around, &plain, &late)) {
            continue;
        }
        VEC_NAME(moved) moved = {.codes = around.here, .is_simple = ~vec_splat(0)};
        if ((shape & BC_SHAPE_MARKS) != 0) {
            moved = VEC_NAME(move_codes)(&with, shape, stacks, swapping, &around, ahead.shared);
            was_simple &= moved.is_simple;
        }
        if (stacks) {
            const VEC_NAME(moved) latest = moved;
            moved = ahead;
            ahead = latest;
            if (BC_UNLIKELY(next == cursor->at)) {
                continue;
            }
        }
        VEC_NAME(spelling) utf8 = VEC_NAME(spell)(&with, shape, moved.codes);
        uint64_t stops = lanes_bits(moved.stops | utf8.missing |
                                    VEC_NAME(match_stops)(&with, shape, moved.codes));
        bool has_triples = VEC_NAME(reads_planes)(shape) && lanes_any(utf8.has_third);
        VEC_NAME(store_waiting)(&late);
        /* With one lookup beside ASCII, the codes themselves tell where the next vector goes. */
        bool stores_late = VEC_NAME(reads_planes)(shape) || (shape & BC_SHAPE_LEFT_TABLE) != 0;
        if (stores_late && !BC_UNLIKELY(stops != 0) && !has_triples) {
            late.utf8 = utf8;
            late.is_waiting = true;
            continue;
        }
        uint8_t *start = late.out;
        late.out = has_triples
                       ? vec_store_triples(start, utf8.first, utf8.second,
                                           VEC_NAME(look_up_byte)(&with, shape, 2, moved.codes))
                       : vec_store_widened(start, utf8.first, utf8.second, utf8.has_second);
        if (BC_UNLIKELY(stops != 0)) {
            uint64_t before = (stops - 1) & ~stops;
            if (!stacks && (lanes_bits(~vec_high(moved.is_simple)) & (before + 1)) != 0) {
                *cursor = (dense_cursor){in, size, at, start};
                return true;
            }
            size_t added = BC_BIT_COUNT(before & lanes_bits(utf8.has_second)) +
                           BC_BIT_COUNT(before & lanes_bits(utf8.has_third));
            size_t taken = BC_FIRST_BIT(stops);
            *cursor = (dense_cursor){in, size, at + taken, start + taken + added};
            return false;
        }
    }
}

BC_INLINE VEC_TARGET void VEC_NAME(decode_dense)(bc_decode_view *view, unsigned shape,
                                                 bc_span *span) {
    dense_cursor cursor = {span->in, (size_t)(span->in_end - span->in), 0, span->out};
    while ((shape & BC_SHAPE_MARKS) != 0 && view->has_stacks
               ? VEC_NAME(decode_vectors)(view, shape, true, &cursor)
               : VEC_NAME(decode_vectors)(view, shape, false, &cursor)) {
        view->has_stacks = !view->has_stacks;
    }
    /* Each code gave one character, so a letter that is only begun is easily taken back. */
    for (; cursor.at > 0 && is_in_mark_run(view, shape, cursor.in[cursor.at - 1]); cursor.at--) {
        while (bc_utf8_continues(*--cursor.out)) {
        }
    }
    span->in += cursor.at;
    span->out = cursor.out;
}
