/* The tables of an encoding whose codes are sequences of bytes among plain ones. In danMARC2, E5 is
 * Latin-1's letter, "@*" is an asterisk, "^" is a mark and "@0111" is U+0111. No code is the start
 * of another, so each can be told without looking past it. */
#ifndef BC_SEQUENCES_H
#define BC_SEQUENCES_H

#include "tables/set.h"

enum {
    BC_MAX_SEQUENCE = 6, /* bytes */
    BC_HEX_DIGITS = 4,
    BC_MAX_PREFIXES = 4,
    BC_MAX_OPENER = 8, /* characters */
    BC_MAX_SUBSTITUTE = 4
};

typedef struct bc_sequence {
    uint32_t code_point;
    uint32_t alone;                     /* what this mark and SPACE mean together, or 0 */
    uint8_t bytes[BC_MAX_SEQUENCE + 1]; /* with room for that SPACE */
    uint8_t size;
    bool is_mark;
} bc_sequence;

typedef struct bc_code_range {
    uint32_t first, last;
} bc_code_range;

/* Text after which ASCII marks stand for themselves: in lower case, the last character lowest. */
typedef struct bc_opener {
    uint64_t text, mask;
} bc_opener;

/* The characters that are written for one that has no code. */
typedef struct bc_substitute {
    uint32_t code_point;
    uint32_t parts[BC_MAX_SUBSTITUTE]; /* the unused ones are 0 */
    bool is_look_alike;                /* rather than an equivalent */
} bc_substitute;

typedef struct bc_sequences {
    /* By byte: its character, if it is a whole code and no mark; else 0, as for C0 and DEL. */
    uint32_t singles[2 * BC_HALF];
    const bc_sequence *codes; /* all the others, but for the hexadecimal ones */
    size_t code_count;

    uint8_t hex_lead; /* before the digits of a code point; 0 if there are no such codes */
    const bc_code_range *hex_marks;
    size_t hex_mark_count;

    /* Bytes that are read in any order, and written in this. If there are any, they are all the
     * marks, and then perhaps `lead_prefix`, which is the first byte of some codes. */
    uint8_t prefixes[BC_MAX_PREFIXES];
    size_t prefix_count;
    uint8_t lead_prefix;

    const bc_opener *openers;
    size_t opener_count;

    /* For encoders. The first two lists are in order of code point, and the last of its parts. */
    uint8_t writes_itself[BC_HALF]; /* 1 for a graphic ASCII character that is its own code */
    const bc_sequence *written;
    size_t written_count;
    const bc_substitute *substitutes;
    size_t substitute_count;
    const bc_composition *compositions;
    size_t composition_count;

    bool keeps_ascii;
} bc_sequences;

typedef enum bc_sequence_match {
    BC_SEQUENCE_WHOLE,
    BC_SEQUENCE_CUT,       /* sound so far, but the bytes ran out */
    BC_SEQUENCE_MALFORMED, /* the first byte begins codes, but none goes on like this */
    BC_SEQUENCE_UNASSIGNED /* a byte that begins no code, or the digits of no usable character */
} bc_sequence_match;

/* Reads the code at the start of `size` > 0 bytes. If there is none, only found->size is set, to
 * the bytes that are at fault. */
BC_FUNCTION bc_sequence_match bc_match_sequence(const bc_sequences *table, const uint8_t *bytes,
                                                size_t size, bc_sequence *found);

/* The code that encoders prefer for a character, or NULL if it has none but a hexadecimal one. */
BC_FUNCTION const bc_sequence *bc_listed_sequence(const bc_sequences *table, uint32_t code_point);

/* False if the character has no hexadecimal code, or the spec gives that code another meaning. */
BC_FUNCTION bool bc_hex_sequence(const bc_sequences *table, uint32_t code_point, bc_sequence *code);

/* NULL if it has none. */
BC_FUNCTION const bc_substitute *bc_substitute_for(const bc_sequences *table, uint32_t code_point);

/* By their first character, and then their second; for qsort(). */
BC_FUNCTION int bc_compare_compositions(const void *left, const void *right);

/* The character with a listed code that these two make, or 0. */
BC_FUNCTION uint32_t bc_compose_in_sequences(const bc_sequences *table, uint32_t first,
                                             uint32_t second);

/* The index of a byte among the prefixes, or their count. */
BC_INLINE size_t bc_prefix_rank(const bc_sequences *table, uint8_t byte) {
    size_t rank = 0;
    while (rank < table->prefix_count && table->prefixes[rank] != byte) {
        rank++;
    }
    return rank;
}

#endif
