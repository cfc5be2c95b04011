/* The encoder's last step: from codes to bytes, with the shifts and references that they need. */
#ifndef BC_ENCODER_BYTES_H
#define BC_ENCODER_BYTES_H

#include "text/encoder.h"

/* Whether the set at `place` shares its half with others. */
BC_FUNCTION bool bc_place_needs_shift(const bc_encoder *encoder, uint8_t place);

/* Writes the shift or escape that brings in another place, and returns the end of it. */
BC_FUNCTION uint8_t *bc_put_shift(bc_encoder *encoder, uint8_t *out, uint8_t place);

/* Whether the set that is shifted into the left half has this ASCII character where ASCII has it,
 * so that spaces, digits and punctuation need no escape. */
BC_FUNCTION bool bc_stays_in_set(const bc_encoder *encoder, uint32_t code_point);

/* `marks` are in the order to write. */
BC_FUNCTION void bc_write_letter(bc_encoder *encoder, const bc_coded *base, const bc_coded *marks,
                                 size_t mark_count);

/* Writes what is waiting, and returns to the initial state. */
BC_FUNCTION void bc_write_reset(bc_encoder *encoder);

#endif
