/* Short stretches that an encoding kernel cannot look up, but need not stop for. */
#ifndef BC_ENCODER_GUESTS_H
#define BC_ENCODER_GUESTS_H

#include "codec/encoder.h"

/* For bc_encode_view.find_guests; `context` is the encoder. */
BC_FUNCTION size_t bc_find_encoding_guests(void *context, const uint8_t *in, size_t size,
                                           uint8_t *codes, size_t *count);

#endif
