/* The vector kernels of the decoder and the encoder. A kernel takes whole letters that need no
 * judgement, and stops before anything else. */
#ifndef BC_KERNELS_H
#define BC_KERNELS_H

#include "simd/decode_view.h"
#include "simd/encode_view.h"
#include "simd/views.h"

typedef struct bc_kernels {
    /* Copies up to the first ESC, SO, SI, high byte or `stop`, and returns how many bytes. */
    size_t (*copy_ascii)(const uint8_t *in, uint8_t *out, size_t size, uint8_t stop);
    /* Decodes text that keeps shifting between G1 and G2. decode_kernels.h has the others. */
    void (*decode_shifts)(bc_shifts_view *view, bc_span *span); /* NULL in the scalar set */
    void (*encode)(bc_encode_view *view, bc_span *span);        /* likewise */
} bc_kernels;

BC_FUNCTION const bc_kernels *bc_kernels_for(bc_isa isa);

#endif
