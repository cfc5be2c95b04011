/* Finding the codes of a character among the sets of one encoding. */
#ifndef BC_REPERTOIRE_H
#define BC_REPERTOIRE_H

#include "tables/tables.h"

enum {
    BC_MAX_SETS = 128,
    BC_MAX_PIECES = 4 /* no canonical decomposition is longer */
};

typedef struct bc_repertoire {
    uint8_t places[BC_MAX_SETS]; /* by bc_set.index */
    bool seven_bit;
} bc_repertoire;

/* A character as one set holds it. */
typedef struct bc_coded {
    uint32_t code_point; /* what the code decodes to */
    uint32_t code;
    const bc_mark *mark; /* NULL unless it is coded before its base */
    uint8_t place;       /* BC_PLACE_NONE if no set holds it */
} bc_coded;

typedef struct bc_pieces {
    bc_coded items[BC_MAX_PIECES];
    size_t count;
} bc_pieces;

BC_FUNCTION void bc_repertoire_init(bc_repertoire *repertoire, const bc_encoding *encoding);

/* The code of `kind` at the place `preferred` if there is one, else at the lowest place. */
BC_FUNCTION bc_coded bc_repertoire_find(const bc_repertoire *repertoire, uint32_t code_point,
                                        bc_way_kind kind, uint8_t preferred);

/* False if it is sure that the character can neither be spelt nor be a spacing accent. */
BC_FUNCTION bool bc_repertoire_mentions(const bc_repertoire *repertoire, uint32_t code_point);

/* Adds the codes that spell a character, taking it apart as far as is needed. False if a part has
 * none. */
BC_FUNCTION bool bc_repertoire_spell(const bc_repertoire *repertoire, uint32_t code_point,
                                     bool transliterate, bc_pieces *pieces);

/* The member of some set, or the Hangul syllable, that two characters make; else 0. */
BC_FUNCTION uint32_t bc_compose(uint32_t first, uint32_t second);

/* Whether bc_compose() gives something for `first` and some second character. */
BC_FUNCTION bool bc_may_compose(uint32_t first);

BC_FUNCTION uint8_t bc_combining_class(uint32_t code_point);

#endif
