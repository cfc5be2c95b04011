/* Makes the next template a kernel for this instruction set. No guard: see vector.h. */
#undef VEC_NAME
#undef VEC_TARGET
#undef VEC_WIDTH
#define VEC_NAME(name) name##_neon
#define VEC_TARGET
#define VEC_WIDTH 16

#include "simd/vector_neon.h"
