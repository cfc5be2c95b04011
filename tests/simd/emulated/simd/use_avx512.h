/* Stands in for the engine's header of this name, so that a processor with only AVX2 runs the
 * AVX-512 kernels. See scripts/test-avx512. */
#undef VEC_NAME
#undef VEC_TARGET
#undef VEC_WIDTH
#define VEC_NAME(name) name##_avx512
#define VEC_TARGET
#define VEC_WIDTH 64

#include "simd/emulated/intrinsics.h"
#include "simd/vector_avx512.h"
