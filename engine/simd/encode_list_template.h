/* The encoding kernel's second step: from a bit for each character that is still to translate, to a
 * list of their positions. No guard: see vector.h. */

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
    size_t blocks = batch->end / ENCODE_BLOCK;
    if (batch->position_count > 2 * blocks || VEC_WIDTH == 64) {
        VEC_NAME(list_in_rounds)(batch, 0);
    } else if (2 * batch->position_count > blocks) {
        VEC_NAME(list_in_rounds)(batch, 4);
    } else {
        VEC_NAME(list_in_rounds)(batch, 1);
    }
}
