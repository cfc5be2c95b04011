/* Makes the next template a kernel for this instruction set. No guard: see vector.h. */
#undef VEC_NAME
#undef VEC_TARGET
#undef VEC_WIDTH
#define VEC_NAME(name) name##_avx2
#define VEC_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define VEC_WIDTH 32

#include "simd/vector_avx2.h"
