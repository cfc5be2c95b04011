/* Moving marks to the other side of their letter, without a branch for each letter.
 *
 * Every unit of the result is one of its neighbours. Going from the letter's side, a mark moves by
 * one place and the letter by as many as it has marks; two marks may also change places. So loads
 * at a few offsets and a choice among them do it all, for up to three marks. The rare letter that
 * needs more is arranged beforehand, and then looks like a row of plain letters. */

/* Ends a batch with plain spaces, and makes sure that no mark seems to precede it. */
BC_INLINE VEC_TARGET void VEC_NAME(pad_batch)(unit_batch *batch, size_t count) {
    vec_store(batch_codes(batch) + count, vec_splat(' '));
    vec_store(batch_classes(batch) + count, vec_splat(BC_CLASS_BASE));
    memset(batch_codes(batch) + count + VEC_WIDTH, ' ', 4);
    memset(batch_classes(batch) + count + VEC_WIDTH, BC_CLASS_BASE, 4);
    memset(batch_codes(batch) - 4, ' ', 4);
    memset(batch_classes(batch) - 4, BC_CLASS_CONTROL, 4);
}

/* Arranges the letter that has a mark at `at`. False if it is faulty. */
static VEC_TARGET bool VEC_NAME(arrange_letter)(unit_batch *batch, size_t at,
                                                bc_direction direction, bc_mark_order order) {
    uint8_t *first = batch_classes(batch) + at;
    uint8_t *end = first;
    while ((*end & BC_CLASS_MARK) != 0) {
        end++;
    }
    if (end == first) {
        return true;
    }
    while ((first[-1] & BC_CLASS_MARK) != 0) {
        first--;
    }
    size_t mark_count = (size_t)(end - first);
    uint8_t base = direction == BC_DECODING ? *end : *--first;
    if (mark_count > BC_MARK_LIMIT || (base & BC_CLASS_KIND) != BC_CLASS_BASE) {
        return false;
    }
    bc_arrange_units(batch_codes(batch) + (first - batch_classes(batch)), first, mark_count,
                     direction, order);
    return true;
}

BC_INLINE VEC_TARGET mark_depth VEC_NAME(check_marks)(unit_batch *batch, size_t count,
                                                      bc_direction direction, bc_mark_order order) {
    vec stacks = vec_splat(0);
    uint64_t baseless = 0;
    for (size_t at = 0; at < count; at += VEC_WIDTH) {
        const uint8_t *classes = batch_classes(batch) + at;
        vec here = vec_load(classes);
        vec before = vec_load(classes - 1);
        vec beside = direction == BC_DECODING ? vec_load(classes + 1) : before;
        /* CONTROL and TRAILER are the classes of a non-mark that have this bit. */
        baseless |= lanes_bits(
            vec_high(here) & vec_is(beside & (BC_CLASS_MARK | BC_CLASS_CONTROL), BC_CLASS_CONTROL));
        stacks |= here & before;
        /* Doubling a class brings its ABOVE bit to where the MARK bit is. */
        vec too_deep =
            here & before & vec_load(classes - 2) & (vec_load(classes - 3) | (here + here));
        for (uint64_t bits = lanes_bits(vec_high(too_deep)); BC_UNLIKELY(bits != 0);
             bits &= bits - 1) {
            if (!VEC_NAME(arrange_letter)(batch, at + BC_FIRST_BIT(bits), direction, order)) {
                return FAULTY_MARKS;
            }
        }
    }
    if (baseless != 0) {
        return FAULTY_MARKS;
    }
    return lanes_any(vec_high(stacks)) ? STACKED_MARKS : SINGLE_MARKS;
}

/* Where the marks at `classes` and the next place change places. */
BC_INLINE VEC_TARGET lanes VEC_NAME(swaps)(const uint8_t *classes, bc_direction direction,
                                           bc_mark_order order) {
    vec a = vec_load(classes);
    vec b = vec_load(classes + 1);
    vec both = (direction == BC_DECODING ? a & b : b) & order.above;
    vec kept = vec_lookup16(order.pairs->first, a & BC_CLASS_KIND) &
               vec_lookup16(order.pairs->second, b & BC_CLASS_KIND);
    return vec_high(a & (both + both)) & vec_is(kept, 0);
}

/* The vector at `bytes`, which are codes or classes, once the marks have moved. */
BC_INLINE VEC_TARGET vec VEC_NAME(move_marks)(const uint8_t *bytes, const uint8_t *classes,
                                              mark_depth depth, bc_direction direction,
                                              bc_mark_order order) {
    const ptrdiff_t to_letter = direction == BC_DECODING ? 1 : -1;
    vec here = vec_load(bytes);
    if (depth == NO_MARKS) {
        return here;
    }
    vec letter = vec_load(bytes + to_letter);
    vec mark = vec_load(bytes - to_letter);
    if (depth == STACKED_MARKS) {
        vec far = vec_select(vec_high(vec_load(classes + 2 * to_letter)),
                             vec_load(bytes + 3 * to_letter), vec_load(bytes + 2 * to_letter));
        letter = vec_select(vec_high(vec_load(classes + to_letter)), far, letter);
        const uint8_t *near_pair = direction == BC_DECODING ? classes - 1 : classes;
        mark = vec_select(VEC_NAME(swaps)(near_pair, direction, order), here, mark);
        mark = vec_select(VEC_NAME(swaps)(near_pair - to_letter, direction, order),
                          vec_load(bytes - 2 * to_letter), mark);
    }
    return vec_select(vec_high(vec_load(classes - to_letter)), mark,
                      vec_select(vec_high(vec_load(classes)), letter, here));
}
