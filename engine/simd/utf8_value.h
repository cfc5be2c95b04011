#ifndef BC_UTF8_VALUE_H
#define BC_UTF8_VALUE_H

#include <stddef.h>
#include <stdint.h>

#include "simd/isa.h"

/* The value of a well-formed character of `size` bytes. */
BC_INLINE uint32_t bc_utf8_value(const uint8_t *bytes, size_t size) {
    uint32_t code_point = size == 1 ? bytes[0] : bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        code_point = code_point << 6 | (bytes[i] & 0x3FU);
    }
    return code_point;
}

#endif
