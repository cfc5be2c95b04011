/* What the fitted kernels ask of a vector of codes. */

/* Constant vectors. A loop here has too few registers for them, and GCC would then make each anew
 * in three instructions. From memory that it cannot see into, they cost none. */
typedef struct VEC_NAME(constants) {
    vec one, low_nibble, low_seven, after_space, high_three, half;
} VEC_NAME(constants);

BC_INLINE VEC_TARGET const VEC_NAME(constants) * VEC_NAME(get_constants)(void) {
    static const VEC_NAME(constants) all = {VEC_OF(1),       VEC_OF(0x0F), VEC_OF(0x7F),
                                            VEC_OF(' ' + 1), VEC_OF(0xE0), VEC_OF(BC_HALF)};
    const VEC_NAME(constants) *hidden = &all;
    __asm__("" : "+r"(hidden));
    return hidden;
}

/* A view, with what a loop should have at hand. */
typedef struct VEC_NAME(lookups) {
    vec stops;
    vec first_marks[2], mark_biases[2]; /* of the left half and the right; see rank_marks() */
    const bc_planes *left, *right;
    const VEC_NAME(constants) * constants;
    const uint8_t *separators;
} VEC_NAME(lookups);

BC_INLINE VEC_TARGET VEC_NAME(lookups) VEC_NAME(lookups_of)(const bc_decode_view *view) {
    const bc_planes *left = view->left;
    const bc_planes *right = view->right;
    const VEC_NAME(constants) *constants = VEC_NAME(get_constants)();
    vec half = constants->half;
    return (VEC_NAME(lookups)){
        .stops = vec_load_row(view->stops),
        .first_marks = {vec_splat(left->first_mark), vec_splat(right->first_mark) | half},
        .mark_biases = {half - vec_splat(left->mark_run), half - vec_splat(right->mark_run)},
        .left = left,
        .right = right,
        .constants = constants,
        .separators = view->separators,
    };
}

/* Past the end there are zeros, which stop a kernel as any NUL does. */
BC_INLINE VEC_TARGET vec VEC_NAME(load_codes)(const uint8_t *in, size_t size, size_t at) {
    if (!BC_UNLIKELY(at + VEC_WIDTH > size)) {
        return vec_load(in + at);
    }
    return at < size ? vec_load_part(in + at, size - at) : vec_splat(0);
}

BC_INLINE VEC_TARGET lanes VEC_NAME(match_stops)(const VEC_NAME(lookups) * with, unsigned shape,
                                                 vec codes) {
    if ((shape & BC_SHAPE_PAGE) != 0) {
        return vec_is(codes, 0);
    }
    lanes found = vec_equal(vec_lookup_row(with->stops, codes), codes);
    if (BC_UNLIKELY(with->separators != NULL)) {
        found |= vec_equal(vec_lookup_low(with->separators, codes), codes);
    }
    return found;
}

/* Brings the run of marks of one half to just below 80, and every other code to 80 or more. The
 * result both tells the marks and is their index in bc_planes.stacking. */
BC_INLINE VEC_TARGET vec VEC_NAME(rank_marks)(const VEC_NAME(lookups) * with, size_t half,
                                              vec codes) {
    return vec_add_saturated(codes - with->first_marks[half], with->mark_biases[half]);
}

/* Bit 7 is set for each code that is no mark. */
BC_INLINE VEC_TARGET vec VEC_NAME(find_unmarked)(const VEC_NAME(lookups) * with, unsigned shape,
                                                 vec codes) {
    vec ranks = VEC_NAME(rank_marks)(with, 1, codes);
    return (shape & BC_SHAPE_LEFT_MARKS) != 0 ? ranks & VEC_NAME(rank_marks)(with, 0, codes)
                                              : ranks;
}

/* The entry of each code in the plane of its own half. It is zero for ASCII and for controls. */
BC_INLINE VEC_TARGET vec VEC_NAME(look_up_plane)(const bc_plane *left, const bc_plane *right,
                                                 unsigned shape, vec codes) {
    vec found = vec_lookup_half(right->entries, right->steps, codes, BC_HALF,
                                (shape & BC_SHAPE_PAGE) != 0 ? 0 : ' ');
    if ((shape & BC_SHAPE_LEFT_TABLE) != 0) {
        found |= vec_lookup_half(left->entries, left->steps, codes, 0, ' ');
    }
    return found;
}

BC_INLINE VEC_TARGET vec VEC_NAME(look_up_byte)(const VEC_NAME(lookups) * with, unsigned shape,
                                                size_t index, vec codes) {
    return VEC_NAME(look_up_plane)(&with->left->utf8[index], &with->right->utf8[index], shape,
                                   codes);
}

/* AVX-512 looks up a whole plane in one step, which is less than unpacking takes. */
BC_INLINE bool VEC_NAME(reads_planes)(unsigned shape) {
    return (shape & BC_SHAPE_PLANES) != 0 || VEC_WIDTH == 64;
}

/* The UTF-8 of a vector of codes. */
typedef struct VEC_NAME(spelling) {
    vec first, second;
    lanes has_second, has_third;
    lanes missing; /* the tables lack these, and the rest means nothing for them */
} VEC_NAME(spelling);

BC_INLINE VEC_TARGET VEC_NAME(spelling)
    VEC_NAME(spell)(const VEC_NAME(lookups) * with, unsigned shape, vec codes) {
    const VEC_NAME(constants) *constants = with->constants;
    bool has_left = (shape & BC_SHAPE_LEFT_TABLE) != 0;
    vec in_table = has_left ? codes | ~(codes - constants->after_space) : codes; /* in bit 7 */
    VEC_NAME(spelling) found = {.has_third = vec_high(vec_splat(0))};
    if (VEC_NAME(reads_planes)(shape)) {
        found.first = vec_pick(in_table, VEC_NAME(look_up_byte)(with, shape, 0, codes), codes);
        found.second = VEC_NAME(look_up_byte)(with, shape, 1, codes);
        found.has_second = vec_high(found.first);
        found.has_third = vec_equal(found.first & constants->high_three, constants->high_three);
        found.missing = vec_is(found.first, 0);
        return found;
    }
    vec packed = VEC_NAME(look_up_plane)(&with->left->packed, &with->right->packed, shape, codes);
    vec block = (vec)((vec16)packed >> 4) & constants->low_nibble;
    vec lead = vec_lookup16(with->right->block_leads, block);
    vec change = vec_lookup16(with->right->block_changes, block);
    if (has_left) {
        lead = vec_pick(codes, lead, vec_lookup16(with->left->block_leads, block));
        change = vec_pick(codes, change, vec_lookup16(with->left->block_changes, block));
        found.first = vec_pick(lead, lead, codes & constants->low_seven);
        found.has_second = vec_high(lead);
        found.missing = vec_high(in_table) & vec_is(lead, 0);
    } else {
        /* Beside ASCII, a set's own copy of it is seldom used, and counts as missing. */
        found.first = vec_pick(codes, lead, codes);
        found.has_second = vec_high(codes);
        found.missing = vec_high(codes & ~lead);
    }
    found.second = packed + change;
    return found;
}
