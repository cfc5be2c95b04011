/* The rules for the marks of the letter that an encoder has open. */
#ifndef BC_ENCODER_MARKS_H
#define BC_ENCODER_MARKS_H

#include "codec/encoder_state.h"

/* Makes the base and this character one, if a set has that and no mark stands between them. */
BC_FUNCTION bool bc_compose_with_base(bc_encoder *encoder, uint32_t code_point);

/* Fills `marks` in the order to write, and returns how many there are. May change the base. */
BC_FUNCTION size_t bc_arrange_marks(bc_encoder *encoder, bc_coded *marks);

BC_FUNCTION void bc_remove_mark(bc_encoded_letter *letter, size_t index);
BC_FUNCTION bool bc_has_trailer_of_class(const bc_encoded_letter *letter, uint8_t combining_class);

/* For sets that allow only some pairs of mark and letter. */
BC_FUNCTION bool bc_allows_mark(const bc_encoded_letter *letter, const bc_mark *mark);

/* The code of one half of a double diacritic; it has no place if there is none. */
BC_FUNCTION bc_coded bc_find_half(const bc_encoder *encoder, const bc_double *tie, bool left);

#endif
