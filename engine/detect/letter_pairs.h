/* A script of high bytes has too many words to remember, but few pairs of letters. A word
 * whose pairs are ordinary reads well, and need not be looked up. */
#ifndef BC_DETECT_LETTER_PAIRS_H
#define BC_DETECT_LETTER_PAIRS_H

#include "detect/known_words.h"

/* A candidate's `pair_gains` have an entry for two bytes, the first lowest: how much less the
 * second costs after the first than as noise, plus BC_NO_GAIN. It is 0 until it has been worked
 * out. */
enum {
    BC_PAIRS_IN_A_WORD = 7,
    BC_NO_GAIN =
        32 * BC_BIT, /* no other pairs make up for this, so a word fails by any unknown one */
    /* Noise costs 5.5 bits more at the start of a run, so this much gives a word BC_MOST_LEAD. */
    BC_CLEAR_GAIN = 3 * BC_BIT
};

BC_INLINE uint16_t bc_pair_in(bc_word it, int place) {
    return (uint16_t)(it.bytes >> 8 * place);
}

BC_INLINE bool bc_gains_clearly(const uint8_t *pair_gains, bc_word it) {
    int sum = 0;
#pragma GCC unroll 7
    for (int i = 0; i < BC_PAIRS_IN_A_WORD; i++) {
        sum += pair_gains[bc_pair_in(it, i)];
    }
    return sum >= BC_PAIRS_IN_A_WORD * BC_NO_GAIN + BC_CLEAR_GAIN;
}

/* Works out those of the word's pairs that are unknown, and returns whether it gains clearly. */
bool bc_learn_pairs(bc_detector *detector, bc_candidate *reader, bc_word it);

/* Whether three high bytes follow the first, which is rare in any Latin text. */
BC_INLINE bool bc_is_long_run(bc_word it) {
    return (it.bytes & 0x80808000) == 0x80808000;
}

BC_INLINE bool bc_has_ordinary_pairs(bc_detector *detector, bc_candidate *reader, bc_word it) {
    return (reader->pair_gains != NULL && bc_gains_clearly(reader->pair_gains, it)) ||
           bc_learn_pairs(detector, reader, it);
}

#endif
