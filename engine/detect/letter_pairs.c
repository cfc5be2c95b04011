#include "detect/letter_pairs.h"

#include <stdlib.h>

enum {
    LEAST_ENTRY = 1,
    MOST_GAIN = 5 * BC_BIT
};

_Static_assert((BC_PAIRS_IN_A_WORD - 1) * MOST_GAIN < BC_NO_GAIN + BC_CLEAR_GAIN - LEAST_ENTRY,
               "the other pairs of a word must not make up for a hopeless one");

/* 0 for an unassigned code. */
static uint32_t character_of(const bc_candidate *reader, uint8_t byte, bool *is_mark) {
    *is_mark = false;
    if (byte < BC_HALF) {
        return byte < ' ' ? ' ' : byte;
    }
    uint32_t code_point = bc_read_high_byte(reader, byte, is_mark);
    return code_point < BC_HALF ? 0 : code_point;
}

/* A mark comes before its letter, and is judged with that alone: as a word's first letter, by how
 * much rarer the letter is with it than without. */
static int gain_of_marked_letter(uint32_t mark, uint32_t base) {
    const uint32_t text[] = {' ', base, mark};
    return BC_NOISE_IN_A_RUN - bc_code_points_cost(text, 3, BC_HOPELESS - 1) +
           bc_code_points_cost(text, 2, BC_HOPELESS - 1);
}

static uint8_t entry_of_pair(const bc_candidate *reader, uint16_t pair) {
    if ((pair & 0x8080) == 0) {
        return BC_NO_GAIN; /* as ASCII is no different in noise */
    }
    uint8_t second = (uint8_t)(pair >> 8);
    bool is_mark[2];
    const uint32_t text[] = {character_of(reader, (uint8_t)pair, &is_mark[0]),
                             character_of(reader, second, &is_mark[1])};
    if (text[0] == 0 || text[1] == 0 || (is_mark[0] && (is_mark[1] || second < BC_HALF))) {
        return LEAST_ENTRY;
    }
    int noise = second >= BC_HALF ? BC_NOISE_IN_A_RUN : BC_NO_CONTEXT_COST;
    int gain = is_mark[0]   ? gain_of_marked_letter(text[0], text[1])
               : is_mark[1] ? 0
                            : noise - bc_code_points_cost(text, BC_COUNT(text), BC_HOPELESS - 1);
    return (uint8_t)(gain > -BC_NO_GAIN ? BC_NO_GAIN + bc_lower_cost(gain, MOST_GAIN)
                                        : LEAST_ENTRY);
}

bool bc_learn_pairs(bc_detector *detector, bc_candidate *reader, bc_word it) {
    if (reader->pair_gains == NULL) {
        if (!bc_has_upper_half(reader)) {
            return false;
        }
        reader->pair_gains = calloc(UINT16_MAX + 1, 1);
        if (reader->pair_gains == NULL) {
            detector->out_of_memory = true;
            return false;
        }
    }
    for (int i = 0; i < BC_PAIRS_IN_A_WORD; i++) {
        uint16_t pair = bc_pair_in(it, i);
        if (reader->pair_gains[pair] == 0) {
            reader->pair_gains[pair] = entry_of_pair(reader, pair);
        }
    }
    return bc_gains_clearly(reader->pair_gains, it);
}
