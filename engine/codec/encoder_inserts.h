/* Encodes the kernel's inserts, which simd/views.h describes. */
#ifndef BC_ENCODER_INSERTS_H
#define BC_ENCODER_INSERTS_H

#include "codec/encoder_state.h"

/* For bc_encode_view.find_insert; `context` is the encoder. */
BC_FUNCTION size_t bc_find_encoding_insert(void *context, const uint8_t *in, size_t size,
                                           uint8_t *codes, size_t *count);

#endif
