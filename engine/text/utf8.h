/* Writing and reading one UTF-8 character. */
#ifndef BC_UTF8_H
#define BC_UTF8_H

#include <stddef.h>
#include <stdint.h>

#include "simd/utf8_value.h"

enum {
    BC_BYTE_ORDER_MARK = 0xFEFF,
    BC_REPLACEMENT_CHARACTER = 0xFFFD,
    BC_MAX_CODE_POINT = 0x10FFFF
};

/* Writes one to four bytes, and returns how many. */
BC_INLINE size_t bc_utf8_write(uint8_t *out, uint32_t code_point) {
    if (code_point < 0x80) {
        out[0] = (uint8_t)code_point;
        return 1;
    }
    size_t size = code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--) {
        out[i] = (uint8_t)(0x80 | (code_point & 0x3F));
        code_point >>= 6;
    }
    out[0] = (uint8_t)(0xFF00U >> size | code_point);
    return size;
}

#endif
