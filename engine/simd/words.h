/* Eight bytes at a time in an ordinary register, for the scalar paths. */
#ifndef BC_WORDS_H
#define BC_WORDS_H

#include "base/bytes.h"

/* The first byte is the lowest, whatever the processor's order. */
BC_INLINE uint64_t bc_load_long_word(const uint8_t *bytes) {
    return (uint64_t)bc_load_word(bytes + 4) << 32 | bc_load_word(bytes);
}

/* How many bytes have bit 7 set. */
BC_INLINE size_t bc_count_high_bits(uint64_t word) {
    return (size_t)((word >> 7 & BC_EACH_BYTE) * BC_EACH_BYTE >> 56);
}

/* How many bytes come before the first that has bit 7 set; eight if none has. */
BC_INLINE size_t bc_bytes_before_high_bit(uint64_t word) {
    word &= BC_EACH_BYTE * 0x80;
    return bc_count_high_bits((word - 1) & ~word);
}

BC_INLINE bool bc_are_eight_digits(const uint8_t *bytes) {
    uint64_t values = bc_load_long_word(bytes) - BC_EACH_BYTE * '0';
    return ((values | (values + BC_EACH_BYTE * (0x7F - 9))) & BC_EACH_BYTE * 0x80) == 0;
}

#endif
