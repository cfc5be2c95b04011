/* Makes the next template a kernel for this instruction set. No guard: see vector.h. */
#undef VEC_NAME
#undef VEC_TARGET
#undef VEC_WIDTH
#define VEC_NAME(name) name##_avx512
#define VEC_TARGET                                                                                 \
    __attribute__((target("avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi,bmi2,popcnt")))
#define VEC_WIDTH 64

#include "simd/vector_avx512.h"
