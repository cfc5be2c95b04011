/* All the kernels of one instruction set. See vector.h for the parameters. */
#include "simd/ascii_template.h"
#include "simd/marks_template.h"

#include "simd/page_template.h"
#if VEC_WIDTH == 64
#include "simd/single_marks_template.h"
#else
#include "simd/sparse_template.h"
#endif

#include "simd/decode_template.h"
#include "simd/encode_template.h"
