/* The characters of one encoding, and the choice of codes for each. The encoder's general path asks
 * here, and the tables of its fast paths are built from the same answers. */
#ifndef BC_REPERTOIRE_H
#define BC_REPERTOIRE_H

#include "tables/encoding.h"

enum {
    BC_PAGE_SIZE = 64, /* characters whose UTF-8 differs only in the last byte */
    BC_MAX_PIECES = 4  /* no canonical decomposition is longer */
};

/* One word, since MARC-8 has 20,000 of them. */
typedef struct bc_mapping {
    unsigned target : 24; /* a code or a code point, as `kind` says */
    unsigned place : 5;   /* of a code */
    unsigned kind : 3;
} bc_mapping;

/* The mappings of a page's i-th character are from start + offsets[i] to start + offsets[i + 1].
 * Those of one kind are in order of place, or of the parts. */
typedef struct bc_mapping_page {
    uint32_t start;
    uint16_t offsets[BC_PAGE_SIZE + 1];
} bc_mapping_page;

typedef struct bc_repertoire {
    const bc_set *sets[BC_PLACES]; /* by place; a set is only at its lowest */
    const uint16_t *page_index;    /* by code point / BC_PAGE_SIZE; page 0 is empty */
    size_t page_index_size;
    const bc_mapping_page *pages;
    size_t page_count;
    const bc_mapping *mappings;
    size_t mapping_count;
    /* The members of the sets that are canonically two characters, in order of those. */
    const bc_composition *compositions;
    size_t composition_count;
} bc_repertoire;

/* A character as one set holds it. */
typedef struct bc_coded {
    uint32_t code_point; /* what the code decodes to */
    uint32_t code;
    const bc_mark *mark; /* NULL unless it is coded before its base */
    uint8_t place;       /* BC_PLACE_NONE if no set holds it */
} bc_coded;

/* The codes of one character, in Unicode's order. */
typedef struct bc_pieces {
    bc_coded items[BC_MAX_PIECES];
    size_t count;
} bc_pieces;

/* The code of `kind` at the lowest place. */
BC_FUNCTION bc_coded bc_repertoire_find(const bc_repertoire *repertoire, uint32_t code_point,
                                        bc_mapping_kind kind);

/* The code of `mark` for a base at `place`. A mark is best taken from the set of its base: that
 * saves shifts, and is what readers expect. */
BC_FUNCTION bc_coded bc_repertoire_mark_for(const bc_repertoire *repertoire, bc_coded mark,
                                            uint8_t place);

/* False if it is sure that the character can neither be spelt nor be a spacing accent. */
BC_FUNCTION bool bc_repertoire_mentions(const bc_repertoire *repertoire, uint32_t code_point);

/* Adds the codes that spell a character, taking it apart as far as is needed. False if a part has
 * none. */
BC_FUNCTION bool bc_repertoire_spell(const bc_repertoire *repertoire, uint32_t code_point,
                                     bool transliterate, bc_pieces *pieces);

/* For sets that allow only some pairs of mark and letter, as ISO 6937 does. */
BC_FUNCTION bool bc_is_listed_base(const bc_mark *mark, const bc_coded *base);
BC_FUNCTION bool bc_allows_pieces(const bc_pieces *pieces);

/* The member of a set, or the Hangul syllable, that two characters make; else 0. */
BC_FUNCTION uint32_t bc_compose(const bc_repertoire *repertoire, uint32_t first, uint32_t second);

/* Whether bc_compose() gives something for `first` and some second character. */
BC_FUNCTION bool bc_may_compose(const bc_repertoire *repertoire, uint32_t first);

#endif
