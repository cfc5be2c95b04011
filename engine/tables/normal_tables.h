/* What normalization needs to know quickly. compiler/unicode works it out from utf8proc. */
#ifndef BC_NORMAL_TABLES_H
#define BC_NORMAL_TABLES_H

#include <stddef.h>
#include <stdint.h>

#include "base/portability.h"

/* ---- The traits of each character ---- */

enum {
    BC_TRAIT_CLASS = 0xFF,       /* the canonical combining class */
    BC_TRAIT_DECOMPOSES = 0x100, /* NFD changes it */
    BC_TRAIT_NEVER_NFC = 0x200,  /* NFC changes it */
    BC_TRAIT_JOINS = 0x400,      /* it may compose with what comes before */
    /* A character with none of a form's traits is inert: the text may be cut before it. */
    BC_MATTERS_TO_NFC = BC_TRAIT_CLASS | BC_TRAIT_NEVER_NFC | BC_TRAIT_JOINS,
    BC_MATTERS_TO_NFD = BC_TRAIT_CLASS | BC_TRAIT_DECOMPOSES,

    BC_TRAITS_END = 0x30000, /* no character from here on has any */
    BC_TRAITS_PAGE = 128
};

extern const uint8_t bc_trait_pages[BC_TRAITS_END / BC_TRAITS_PAGE];
extern const uint16_t bc_trait_rows[][BC_TRAITS_PAGE];

BC_INLINE unsigned bc_traits(uint32_t code_point) {
    if (code_point >= BC_TRAITS_END) {
        return 0;
    }
    return bc_trait_rows[bc_trait_pages[code_point / BC_TRAITS_PAGE]][code_point % BC_TRAITS_PAGE];
}

/* ---- Canonical decompositions, one step deep, Hangul aside ---- */

enum {
    BC_MAX_DECOMPOSITION = 4
};

/* U+1EBF is U+00EA and U+0301, so a set's composed member is found before its own parts. */
typedef struct bc_decomposition {
    uint32_t code_point;
    uint32_t parts[BC_MAX_DECOMPOSITION]; /* the unused ones are 0 */
} bc_decomposition;

extern const bc_decomposition bc_decompositions[]; /* in order of code point */
extern const size_t bc_decomposition_count;

/* NULL if it has none. */
const bc_decomposition *bc_decomposition_of(uint32_t code_point);

/* ---- A filter on the first two bytes of a character ---- */

/* A character is inert if by_lead[first & 63] & by_second[second & 63] is zero. The rest are
 * suspects, of which some are inert too. */
typedef struct bc_suspect_filter {
    uint8_t by_lead[64];
    uint8_t by_second[64];
} bc_suspect_filter;

extern const bc_suspect_filter bc_nfc_filter;
extern const bc_suspect_filter bc_nfd_filter;

/* ---- A perfect hash of the sequences whose NFC is one character, Hangul aside ---- */

enum {
    BC_MAX_SPELLING = 8, /* bytes */
    BC_FILLER = 0xF8,
    BC_COMPOSITE_BITS = 11,
    BC_BUCKET_BITS = 10
};

typedef struct bc_composite {
    uint64_t spelling; /* UTF-8, the first byte lowest; never 0 */
    /* The character, which is never longer than its spelling, then filler: bytes from BC_FILLER up,
     * which UTF-8 does not use. The last is FF less the number of bytes saved. */
    uint8_t bytes[BC_MAX_SPELLING];
} bc_composite;

extern const bc_composite bc_composites[1 << BC_COMPOSITE_BITS];
extern const uint16_t bc_composite_shifts[1 << BC_BUCKET_BITS];

/* The top bits of the hash choose a bucket, whose shift moves the next bits to a free slot. */
BC_INLINE uint64_t bc_spelling_hash(uint64_t spelling) {
    return spelling * 0x9E3779B97F4A7C15U;
}

BC_INLINE size_t bc_hash_bucket(uint64_t hash) {
    return (size_t)(hash >> (64 - BC_BUCKET_BITS));
}

/* Shifts and slots count bytes, which saves a step. */
BC_INLINE size_t bc_hash_slot(uint64_t hash, size_t shift) {
    size_t home = (size_t)(hash >> (64 - BC_BUCKET_BITS - BC_COMPOSITE_BITS - 4));
    return (home ^ shift) & ((1U << BC_COMPOSITE_BITS) - 1) * sizeof(bc_composite);
}

_Static_assert(sizeof(bc_composite) == 1 << 4, "bc_hash_slot() depends on it");

/* The only entry that can have this spelling. */
BC_INLINE const bc_composite *bc_composite_for(uint64_t spelling) {
    uint64_t hash = bc_spelling_hash(spelling);
    size_t slot = bc_hash_slot(hash, bc_composite_shifts[bc_hash_bucket(hash)]);
    return (const bc_composite *)((const char *)bc_composites + slot);
}

#endif
