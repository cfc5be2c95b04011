/* The tables that compiler/model makes of specs/detection/, whose files explain their contents. */
#ifndef BC_DETECT_MODEL_H
#define BC_DETECT_MODEL_H

#include "base/portability.h"

/* A cost is the negative logarithm of a probability, in halves of a bit. */
enum {
    BC_BIT = 2
};

/* ---- Characters ---- */

/* A symbol stands for characters that the model does not tell apart, such as A and a. */
typedef struct bc_symbol {
    uint8_t group;
    uint8_t cost;    /* within its group */
    uint8_t backoff; /* added to a cost after it that no n-gram gives */
    bool has_ngrams;
} bc_symbol;

typedef enum bc_case {
    BC_CASELESS,
    BC_SMALL,
    BC_CAPITAL,
    BC_CASE_OF_MARK /* which leaves the case of the word as it is */
} bc_case;

enum {
    BC_SYMBOL_BITS = 12, /* a character's entry is its symbol, and above that its case */
    BC_SYMBOL_MASK = (1 << BC_SYMBOL_BITS) - 1,
    BC_SYMBOL_PAGE = 64,
    BC_MODEL_END = 0x10000,
    BC_MAX_GROUPS = 32
};

extern const bc_symbol bc_symbols[]; /* from 1 */
extern const uint16_t bc_symbol_pages[BC_MODEL_END / BC_SYMBOL_PAGE];
extern const uint16_t bc_symbol_rows[][BC_SYMBOL_PAGE];
extern const uint16_t
    bc_unseen_symbols[BC_MAX_GROUPS]; /* for the members with no cost of their own */
extern const uint8_t bc_group_costs[BC_MAX_GROUPS][BC_MAX_GROUPS];
/* By the cases of the two letters before, and then 0 for a small letter and 1 for a capital. */
extern const uint8_t bc_case_costs[3][3][2];

/* ---- N-grams ---- */

/* One hash table has three kinds of key. An entry is a fingerprint of its key above a value.
 *
 *     a, b, c            the cost of c after a and b
 *     0, b, c            the cost of c after b, and above it the back-off cost after b and c,
 *                        which is 0 only if no triple begins with them
 *     BC_COMPOSE, b, c   the symbol that letter b makes with mark c */
enum {
    BC_NGRAM_BITS = 17,
    BC_VALUE_BITS = 14,
    BC_COST_BITS = 7,
    BC_NO_COST = (1 << BC_COST_BITS) - 1, /* of a pair that is there only for its back-off cost */
    BC_COMPOSE = BC_SYMBOL_MASK
};

extern const uint32_t bc_ngrams[1 << BC_NGRAM_BITS];

typedef struct bc_ngram_hash {
    uint32_t slot;        /* the first to try */
    uint32_t fingerprint; /* never 0, which marks a free slot */
} bc_ngram_hash;

BC_INLINE bc_ngram_hash bc_hash_ngram(uint64_t a, uint64_t b, uint64_t c) {
    uint64_t hash = ((a << BC_SYMBOL_BITS | b) << BC_SYMBOL_BITS | c) * 0x9E3779B97F4A7C15U;
    return (bc_ngram_hash){(uint32_t)(hash >> (64 - BC_NGRAM_BITS)),
                           (uint32_t)(hash >> 15) >> BC_VALUE_BITS | 1};
}

/* ---- Encodings and mnemonics ---- */

typedef struct bc_prior {
    const char *name;
    uint16_t weight, misread_weight;
} bc_prior;

extern const bc_prior bc_priors[]; /* ends with a NULL name */

typedef struct bc_mnemonic {
    const char *name;
    const char *text; /* UTF-8 */
    bool is_mark;
} bc_mnemonic;

extern const bc_mnemonic bc_mnemonics[]; /* ends with a NULL name */

/* Every name, with its bytes in MARC-8. */
typedef struct bc_marc8_mnemonic {
    const char *name;
    const char *bytes;
    uint32_t meaning; /* the character that the bytes only stand in for, or 0 */
} bc_marc8_mnemonic;

extern const bc_marc8_mnemonic bc_marc8_mnemonics[]; /* in the order of strcmp() */
extern const size_t bc_marc8_mnemonic_count;

#endif
