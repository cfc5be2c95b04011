/* All the kernels of one instruction set. See vector.h for the parameters. */
#include "simd/ascii_template.h"
#include "simd/marks_template.h"

#include "simd/encode_template.h"
#include "simd/shifts_template.h"
