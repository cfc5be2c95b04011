/* Chooses the codes for a character in one encoding, as the general path of the encoder does. */
#ifndef COMPILER_DERIVE_CODES_H
#define COMPILER_DERIVE_CODES_H

#include "derive/derive.h"
#include "tables/repertoire.h"

typedef struct piece {
    const spec_set *set; /* NULL for SPACE */
    const spec_row *row;
    uint8_t place;
} piece;

typedef struct spelling {
    piece items[BC_MAX_PIECES];
    size_t count;
} spelling;

typedef struct planner {
    const derived *facts;
    const spec_encoding *encoding;
    bool shifts_right;
    uint8_t places[MODEL_MAX_SETS];
    bool has_free_marks;                       /* which may sit on any letter */
    bool has_own_marks[BC_PLACE_CONTROLS + 1]; /* a letter there takes other codes for its marks */
} planner;

/* The code of `kind` at the place `preferred`, else at the lowest; it has no row if there is none.
 */
piece find_piece(planner *plan, uint32_t code_point, bc_way_kind kind, uint8_t preferred);

/* Adds the codes that spell a character. False if a part of it has none. */
bool spell_in_codes(planner *plan, uint32_t code_point, spelling *spelt);

/* Whether the encoding has a member that ends in `second`, and begins with `first` unless that is
 * 0. */
bool has_composed_member(planner *plan, uint32_t first, uint32_t second);

bool is_base_piece(piece some);

/* Whether the spelling is one base with plain marks, each of which it gives its final code. */
bool settle_letter(planner *plan, uint32_t code_point, spelling *spelt);

planner begin_plan(const derived *facts, const spec_encoding *encoding);

#endif
