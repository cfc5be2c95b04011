/* The encoder's middle step: gathering characters into letters, and the policy for those that no
 * set has. */
#ifndef BC_ENCODER_LETTERS_H
#define BC_ENCODER_LETTERS_H

#include "codec/encoder_state.h"

/* True if the open letter is now this character and nothing else, so that a fast path may take the
 * character instead. */
BC_FUNCTION bool bc_encode_character(bc_encoder *encoder, bc_origin character);

BC_FUNCTION void bc_encode_bad_bytes(bc_encoder *encoder, const uint8_t *bytes, size_t size);

/* Writes the open letter, to which no letter will be tied. */
BC_FUNCTION void bc_end_letter(bc_encoder *encoder);

#endif
