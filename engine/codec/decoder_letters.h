/* The decoder's second half: putting decoded characters together as Unicode letters. `size` is that
 * of the token at the stream's `in`. */
#ifndef BC_DECODER_LETTERS_H
#define BC_DECODER_LETTERS_H

#include "codec/decoder_state.h"

BC_FUNCTION void bc_decoded_base(bc_decoder *decoder, uint32_t code_point, size_t size);
BC_FUNCTION void bc_decoded_mark(bc_decoder *decoder, const bc_mark *mark, size_t size);
BC_FUNCTION void bc_decoded_control(bc_decoder *decoder, uint32_t code_point, size_t size);
BC_FUNCTION void bc_decoded_fault(bc_decoder *decoder, bibconv_problem_kind kind, size_t size);

/* Writes all that is held, since no letter follows. */
BC_FUNCTION void bc_decoded_end(bc_decoder *decoder);

#endif
