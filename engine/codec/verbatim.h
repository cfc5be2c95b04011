/* Where ASCII marks stand for themselves, as the low line does in www.example.dk/a_b. A decoder and
 * an encoder both follow the bases of the text, so they agree however those are coded. */
#ifndef BC_VERBATIM_H
#define BC_VERBATIM_H

#include "tables/sequences.h"

typedef struct bc_verbatim {
    uint64_t latest; /* bases, as in a bc_opener */
    bool is_open;
} bc_verbatim;

/* The state after a letter or a control. */
BC_INLINE bc_verbatim bc_verbatim_after(const bc_sequences *table, bc_verbatim state,
                                        uint32_t base) {
    if (base <= ' ') {
        return (bc_verbatim){0, false};
    }
    uint32_t lower = base >= 'A' && base <= 'Z' ? base - 'A' + 'a' : base;
    state.latest = state.latest << 8 | (lower < BC_HALF ? lower : 0);
    for (size_t i = 0; i < table->opener_count; i++) {
        state.is_open |= (state.latest & table->openers[i].mask) == table->openers[i].text;
    }
    return state;
}

BC_INLINE bool bc_is_ascii_mark(const bc_sequence *code) {
    return code->is_mark && code->size == 1 && code->bytes[0] < BC_HALF;
}

#endif
