/* The fitted kernels of one instruction set. A shape is a constant in each, so the C compiler drops
 * the steps that it does not need. See vector.h for the parameters. */
#include "simd/lookup_template.h"

#include "simd/dense_template.h"
#include "simd/sparse_template.h"

#define DEFINE_DENSE(shape)                                                                        \
    static VEC_TARGET void VEC_NAME(decode_shape_##shape)(bc_decode_view * view, bc_span * span) { \
        VEC_NAME(decode_dense)(view, shape, span);                                                 \
    }
#define LIST_DENSE(shape, built) .dense[shape] = VEC_NAME(decode_shape_##built),
BC_EACH_BUILT_SHAPE(DEFINE_DENSE)

#if VEC_WIDTH < 64
static VEC_TARGET bool VEC_NAME(decode_few_letters)(const bc_decode_view *view, bc_span *span) {
    return VEC_NAME(decode_sparse)(view, false, span);
}
#endif

#if BC_BUILDS_COMPOSING_KERNELS
#include <simd/compose_template.h>
#endif

static const bc_decode_kernels VEC_NAME(decode_kernels)[] = {
#if VEC_WIDTH < 64
    {.sparse = VEC_NAME(decode_few_letters), BC_EACH_SERVED_SHAPE(LIST_DENSE)},
#else
    /* With AVX-512 a whole vector costs the dense kernel less than one letter costs the sparse. */
    {.sparse = NULL, BC_EACH_SERVED_SHAPE(LIST_DENSE)},
#endif
#if BC_BUILDS_COMPOSING_KERNELS
    {.sparse = VEC_NAME(compose_few_letters), BC_EACH_SERVED_SHAPE(LIST_COMPOSING)},
#endif
};

#undef DEFINE_DENSE
#undef LIST_DENSE
