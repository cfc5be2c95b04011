/* Decodes the kernel's inserts, which simd/views.h describes. */
#ifndef BC_DECODER_INSERTS_H
#define BC_DECODER_INSERTS_H

#include "codec/decoder_state.h"

/* For bc_decode_view.find_insert; `context` is the decoder. */
BC_FUNCTION size_t bc_find_decoding_insert(const void *context, const uint8_t *in, size_t size,
                                           bc_decoded_insert *insert);

#endif
