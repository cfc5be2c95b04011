/* Short stretches that a decoding kernel cannot look up, but need not stop for. */
#ifndef BC_DECODER_GUESTS_H
#define BC_DECODER_GUESTS_H

#include "codec/decoder.h"

/* For bc_decode_view.find_guests; `context` is the decoder. */
BC_FUNCTION size_t bc_find_decoding_guests(const void *context, const uint8_t *in, size_t size,
                                           bc_guests *guests);

#endif
