/* The kernels that write NFC, which a standalone engine has no use for. The dense one looks up a
 * batch of codes where they stand, and lists the letters that NFC could change. The bytes that are
 * remembered for each then replace those of its codes, and a last step closes the gaps. So in
 * ISO 5428, A2 E1 (acute, alpha) is first CC 81 and CE B1, and then CE and AC. */

typedef struct VEC_NAME(spelled_batch) {
    _Alignas(64) uint8_t firsts[COMPOSE_BATCH + 2 * 64];
    uint8_t seconds[COMPOSE_BATCH + 2 * 64];
    uint8_t codes[COMPOSE_BATCH + 2 * 64];
    uint8_t unmarked[COMPOSE_BATCH + 2 * 64]; /* bit 7 is clear for a mark */
    uint64_t listed[COMPOSE_BATCH / VEC_WIDTH];
    uint16_t letters[COMPOSE_BATCH + 64]; /* where the listed ones begin */
    size_t size, letter_count;
    bool is_stopped;
} VEC_NAME(spelled_batch);

BC_INLINE VEC_TARGET lanes VEC_NAME(find_unstable)(const VEC_NAME(lookups) * with, unsigned shape,
                                                   vec codes) {
    static const uint8_t bits[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    vec found = vec_lookup_low(with->right->unstable, codes ^ with->constants->half);
    if ((shape & BC_SHAPE_LEFT_TABLE) != 0) {
        found |= vec_lookup_low(with->left->unstable, codes);
    }
    vec row = (vec)((vec16)codes >> 4) & with->constants->low_nibble;
    return vec_shares(found, vec_lookup16(bits, row));
}

/* Takes whole letters, up to the first stop. */
BC_INLINE VEC_TARGET void VEC_NAME(spell_batch)(const bc_decode_view *view, unsigned shape,
                                                const uint8_t *in, size_t size,
                                                VEC_NAME(spelled_batch) * batch) {
    const VEC_NAME(lookups) with = VEC_NAME(lookups_of)(view);
    uint64_t follows_mark = 0;
    uint64_t stops = 0;
    size_t at = 0;
    for (; at < COMPOSE_BATCH && stops == 0; at += VEC_WIDTH) {
        vec codes = VEC_NAME(load_codes)(in, size, at);
        VEC_NAME(spelling) utf8 = VEC_NAME(spell)(&with, shape, codes);
        vec unmarked = VEC_NAME(find_unmarked)(&with, shape, codes);
        lanes marks = ~vec_high(unmarked);
        vec_store(batch->firsts + at, utf8.first);
        vec_store(batch->seconds + at, vec_select(utf8.has_second, utf8.second, vec_splat(0)));
        vec_store(batch->codes + at, codes);
        vec_store(batch->unmarked + at, unmarked);
        uint64_t listed = lanes_bits(marks | utf8.missing | utf8.has_third |
                                     VEC_NAME(find_unstable)(&with, shape, codes));
        batch->listed[at / VEC_WIDTH] = listed & ~(lanes_bits(marks) << 1 | follows_mark);
        follows_mark = lanes_bits(marks) >> (VEC_WIDTH - 1);
        /* No control has a memo, so the rest of the batch would be looked up in vain. */
        lanes high_controls = vec_equal(codes & with.constants->high_three, with.constants->half);
        stops = lanes_bits(high_controls | VEC_NAME(match_stops)(&with, shape, codes));
    }
    uint16_t *letters = batch->letters;
    for (size_t start = 0; start < at; start += VEC_WIDTH) {
        uint64_t listed = batch->listed[start / VEC_WIDTH];
        letters = store_positions(letters, listed & UINT32_MAX, start);
        if (VEC_WIDTH == 64) {
            letters = store_positions(letters, listed >> 32, start + 32);
        }
    }
    /* A letter is read four codes at a time, and what follows it a vector at a time. */
    vec_store(batch->firsts + at, vec_splat(' '));
    vec_store(batch->seconds + at, vec_splat(0));
    memset(batch->codes + at, 0, BC_MEMO_CODES);
    memset(batch->unmarked + at, 0, BC_MEMO_CODES);
    size_t end = stops != 0 ? at - VEC_WIDTH + BC_FIRST_BIT(stops) : at;
    while (end > 0 && batch->unmarked[end - 1] < 0x80) {
        end--;
    }
    while (letters != batch->letters && letters[-1] >= end) {
        letters--;
    }
    batch->size = end;
    batch->letter_count = (size_t)(letters - batch->letters);
    batch->is_stopped = stops != 0 || end == 0;
}

static VEC_TARGET uint8_t *VEC_NAME(write_spelled)(const VEC_NAME(spelled_batch) * batch, size_t at,
                                                   size_t end, uint8_t *out) {
    vec firsts = vec_load(batch->firsts + at);
    vec seconds = vec_load(batch->seconds + at);
    for (; end - at > VEC_WIDTH; at += VEC_WIDTH) {
        /* Loads come before stores whose address is known late. See dense_template.h. */
        vec next_firsts = vec_load(batch->firsts + at + VEC_WIDTH);
        vec next_seconds = vec_load(batch->seconds + at + VEC_WIDTH);
        out = vec_store_pairs(out, firsts, seconds);
        firsts = next_firsts;
        seconds = next_seconds;
    }
    (void)vec_store_pairs(out, firsts, seconds);
    uint64_t wanted = at != end ? UINT64_MAX >> (64 - (end - at)) : 0;
    return out + (end - at) + BC_BIT_COUNT(lanes_bits(vec_high(seconds)) & wanted);
}

/* Finds the memo of each listed letter, and ends the batch at the first that has none. They are
 * copied, since finding one may move another. */
BC_INLINE VEC_TARGET void VEC_NAME(find_memos)(const bc_decode_view *given,
                                               VEC_NAME(spelled_batch) * batch,
                                               bc_composed_letter *found) {
    const bc_decode_view view = *given;
    const size_t count = batch->letter_count;
    for (size_t i = 0; i < count; i++) {
        size_t at = batch->letters[i];
        /* The bits up to the first code that is no mark, or all of them. */
        uint32_t bases = (bc_load_word(batch->unmarked + at) & 0x80808080) | 0x80000000;
        const bc_composed_letter *letter =
            bc_memo_of(&view, bc_load_word(batch->codes + at) & (bases ^ (bases - 1)),
                       BC_FIRST_BIT(bases) / 8 + 1);
        if (BC_UNLIKELY(letter == NULL)) {
            batch->size = at;
            batch->letter_count = i;
            batch->is_stopped = true;
            return;
        }
        found[i] = *letter;
    }
}

/* Returns whether another batch may follow. */
static VEC_TARGET bool VEC_NAME(write_composed)(const bc_decode_view *view,
                                                VEC_NAME(spelled_batch) * batch, bc_span *span) {
    bc_composed_letter found[COMPOSE_BATCH];
    VEC_NAME(find_memos)(view, batch, found);
    const size_t count = batch->letter_count;
    size_t written = 0;
    for (size_t i = 0; i < count; i++) {
        size_t at = batch->letters[i];
        const bc_composed_letter *letter = &found[i];
        size_t last = at + letter->marks;
        if (BC_UNLIKELY(!letter->is_dealt)) {
            span->out = VEC_NAME(write_spelled)(batch, written, at, span->out);
            memcpy(span->out, letter->utf8, sizeof letter->utf8);
            span->out += letter->size;
            written = last + 1;
            continue;
        }
        const size_t places[BC_MEMO_UNITS] = {at, (at + last) / 2, last};
        uint32_t firsts = bc_load_word(letter->firsts);
        uint32_t seconds = bc_load_word(letter->seconds);
#pragma GCC unroll 3
        for (size_t unit = 0; unit < BC_MEMO_UNITS; unit++) {
            batch->firsts[places[unit]] = (uint8_t)(firsts >> 8 * unit);
            batch->seconds[places[unit]] = (uint8_t)(seconds >> 8 * unit);
        }
    }
    span->out = VEC_NAME(write_spelled)(batch, written, batch->size, span->out);
    span->in += batch->size;
    return !batch->is_stopped;
}

static VEC_TARGET bool VEC_NAME(compose_few_letters)(const bc_decode_view *view, bc_span *span) {
    return VEC_NAME(decode_sparse)(view, true, span);
}

#define DEFINE_COMPOSING(shape)                                                                    \
    static VEC_TARGET void VEC_NAME(compose_shape_##shape)(bc_decode_view * view,                  \
                                                           bc_span * span) {                       \
        for (bool goes_on = bc_shape_composes(shape); goes_on;) {                                  \
            VEC_NAME(spelled_batch) batch;                                                         \
            VEC_NAME(spell_batch)                                                                  \
            (view, shape, span->in, (size_t)(span->in_end - span->in), &batch);                    \
            goes_on = VEC_NAME(write_composed)(view, &batch, span);                                \
        }                                                                                          \
    }
BC_EACH_BUILT_SHAPE(DEFINE_COMPOSING)
#undef DEFINE_COMPOSING

#define LIST_COMPOSING(shape, built) .dense[shape] = VEC_NAME(compose_shape_##built),
