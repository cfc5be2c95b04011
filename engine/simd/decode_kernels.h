/* The decoding kernels that are fitted to a pair of sets. They take whole letters that need no
 * judgement, and stop before anything else. They do not look at the room for their output: it must
 * hold BC_PLANE_COUNT bytes for each byte of input, and BC_DECODE_SLACK more. */
#ifndef BC_DECODE_KERNELS_H
#define BC_DECODE_KERNELS_H

#include "simd/decode_view.h"
#include "tables/decode_shape.h"

enum {
    BC_DECODE_SLACK = 256
};

typedef void bc_dense_kernel(bc_decode_view *view, bc_span *span);

/* For ASCII with a few other letters. Returns whether a dense kernel should go on from there. */
typedef bool bc_sparse_kernel(const bc_decode_view *view, bc_span *span);

/* Any of them may be NULL. */
typedef struct bc_decode_kernels {
    bc_sparse_kernel *sparse;
    bc_dense_kernel *dense[BC_DECODE_SHAPE_COUNT];
} bc_decode_kernels;

/* With `composes` they write NFC, and take no character that could join the one before it. */
BC_FUNCTION const bc_decode_kernels *bc_decode_kernels_for(bc_isa isa, bool composes);

/* Whether the composing kernels serve. They would need a memo for each character of three bytes,
 * and a code page has no marks to compose. */
BC_INLINE bool bc_shape_composes(unsigned shape) {
    return (shape & (BC_SHAPE_PLANES | BC_SHAPE_PAGE)) == 0;
}

/* NULL if none is built that serves. */
BC_INLINE bc_dense_kernel *bc_dense_kernel_for(const bc_decode_kernels *kernels, unsigned shape) {
    return shape < BC_DECODE_SHAPE_COUNT ? kernels->dense[shape] : NULL;
}

/* The span, cut to as much input as there is room for, and to `limit`. */
BC_INLINE bc_span bc_fit_decoding(bc_span span, size_t limit) {
    size_t size = bc_least((size_t)(span.in_end - span.in), limit);
    size_t room = (size_t)(span.out_end - span.out);
    if (BC_UNLIKELY(room < BC_PLANE_COUNT * size + BC_DECODE_SLACK)) {
        size = room > BC_DECODE_SLACK ? (room - BC_DECODE_SLACK) / BC_PLANE_COUNT : 0;
    }
    span.in_end = span.in + size;
    return span;
}

#endif
