/* How single words read, beside their other readings. What is found of each is remembered, which
 * changes no answer. */
#ifndef BC_DETECT_KNOWN_WORDS_H
#define BC_DETECT_KNOWN_WORDS_H

#include "detect/detector.h"
#include "detect/score.h"

enum {
    BC_AS_UTF8_TEXT = UINT8_MAX, /* in place of a reader's index */
    BC_MOST_LEAD = 4 * BC_BIT    /* that one word can make up for others */
};

/* A "word" here is a high byte with the byte before it and those after, up to two of ASCII in a row
 * or eight in all. It is held with the first lowest, and zeros after the last. */
typedef struct bc_word {
    uint64_t bytes;
    bool is_cut; /* as in a script that is all high bytes */
} bc_word;

BC_INLINE bool bc_is_run(bc_word it) {
    return (it.bytes >> 8 & it.bytes >> 16 & 0x80) != 0;
}

/* Where the search for a word's entry begins, and nearly always ends. */
BC_INLINE size_t bc_home_of_word(uint64_t bytes, uint8_t reader, size_t mask) {
    return ((bytes + reader) * 0x9E3779B97F4A7C15U >> 40) & mask;
}

BC_INLINE bool bc_is_entry_of(const bc_known_word *known, bc_word it, uint8_t reader) {
    return known->bytes == it.bytes && known->reader == reader;
}

/* The word's entry, which is made if need be, and lasts until the next call. */
const bc_known_word *bc_look_up_word(bc_detector *detector, uint8_t reader, bc_word it,
                                     bool needs_rival);

/* How far a word is ahead of its best other reading, for an entry that has its rival. */
int bc_lead_over_rival(bc_word it, const bc_known_word *known);

#endif
