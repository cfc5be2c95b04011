#include "simd/decode_kernels.h"

#include "base/utf8.h"

/* bibconv-gen writes this list. A standalone engine has its own above, and no such file. */
#ifndef BC_EACH_BUILT_SHAPE
#include <decode_shapes.h>
#endif

enum {
    SPARSE_BLOCK = 64,
    /* A letter costs the sparse kernel about an eighth of what a block costs the dense one. */
    MOST_SPARSE_LETTERS = 8,
    /* The dense kernel looks this often at whether marks are still stacked. Choosing anew for each
     * vector would be mispredicted half the time. */
    STACKED_STRETCH = 512,
    PLAIN_VECTORS = 2, /* of ASCII in a row, after which AVX-512 merely copies more */
    COMPOSE_BATCH = 512
};

typedef struct dense_cursor {
    const uint8_t *in;
    size_t size, at;
    uint8_t *out;
} dense_cursor;

/* Whether the kernels take this byte for a mark. */
BC_INLINE bool is_in_mark_run(const bc_decode_view *view, unsigned shape, uint8_t byte) {
    const bc_planes *set = byte >= BC_HALF ? view->right : view->left;
    return (shape & BC_SHAPE_MARKS) != 0 &&
           (uint8_t)(byte % BC_HALF - set->first_mark) < set->mark_run;
}

#if BC_HAS_X86
#include "simd/use_avx2.h"

#include "simd/compact_avx2.h"
#include "simd/decode_kernels_template.h"

#include "simd/use_avx512.h"

#include "simd/compact_avx512.h"
#include "simd/decode_kernels_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"

#include "simd/compact_neon.h"
#include "simd/decode_kernels_template.h"
#endif

BC_FUNCTION const bc_decode_kernels *bc_decode_kernels_for(bc_isa isa, bool composes) {
    static const bc_decode_kernels none = {NULL, {NULL}};
    static const bc_decode_kernels *const kernels[BC_ISA_COUNT] = {
        [BC_SCALAR] = NULL,
#if BC_HAS_X86
        [BC_AVX2] = decode_kernels_avx2,
        [BC_AVX512] = decode_kernels_avx512,
#elif BC_HAS_NEON
        [BC_NEON] = decode_kernels_neon,
#endif
    };
    bool is_built = kernels[isa] != NULL && (BC_BUILDS_COMPOSING_KERNELS || !composes);
    return is_built ? &kernels[isa][composes] : &none;
}
