/* The loops of quick_check.c for one instruction set. No guard: see simd/vector.h. */
#include "simd/bits_template.h"

static VEC_TARGET bool VEC_NAME(check)(bc_detector *detector, bc_candidate *reader,
                                       const bc_quick_text *text, bool is_expected) {
    return check_with(VEC_NAME(masked_bits), detector, reader, text, is_expected);
}
