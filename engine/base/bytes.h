/* Small helpers for bytes and sizes. */
#ifndef BC_BYTES_H
#define BC_BYTES_H

#include <string.h>

#include "base/portability.h"

/* The controls that change the meaning of the bytes after them, and DEL. */
enum {
    BC_SHIFT_OUT = 0x0E,
    BC_SHIFT_IN = 0x0F,
    BC_ESCAPE = 0x1B,
    BC_DELETE = 0x7F
};

/* The separators of ISO 2709 and its relatives. */
enum {
    BC_RECORD_END = 0x1D,
    BC_FIELD_END = 0x1E,
    BC_DELIMITER = 0x1F
};

/* How far past the end of a buffer a vector scan may read or write. */
enum {
    BC_SCAN_SLACK = 80
};

#define BC_EACH_BYTE UINT64_C(0x0101010101010101)

#define BC_COUNT(array) (sizeof(array) / sizeof *(array))

BC_INLINE size_t bc_least(size_t one, size_t other) {
    return one < other ? one : other;
}

/* For qsort. */
BC_INLINE int bc_compare_numbers(size_t one, size_t other) {
    return (one > other) - (one < other);
}

BC_INLINE bool bc_is_shift(uint32_t code_point) {
    return code_point == BC_ESCAPE || code_point == BC_SHIFT_OUT || code_point == BC_SHIFT_IN;
}

/* Stores a word with its lowest byte first. Compilers make one store of it. */
BC_INLINE void bc_store_word(uint8_t *out, uint32_t word) {
    uint8_t bytes[4] = {(uint8_t)word, (uint8_t)(word >> 8), (uint8_t)(word >> 16),
                        (uint8_t)(word >> 24)};
    memcpy(out, bytes, sizeof bytes);
}

BC_INLINE uint32_t bc_load_word(const uint8_t *in) {
    return in[0] | (uint32_t)in[1] << 8 | (uint32_t)in[2] << 16 | (uint32_t)in[3] << 24;
}

#endif
