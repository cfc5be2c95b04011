/* The numbers of fixed width in leaders and directories. */
#ifndef BC_FORMATS_DIGITS_H
#define BC_FORMATS_DIGITS_H

#include "record/record.h"

enum {
    BC_LEADER_DIGITS = 5, /* of the record's length, and of the base address */
    BC_MAX_LENGTH = 99999
};

static inline bool bc_are_digits(const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!bc_is_digit(bytes[i])) {
            return false;
        }
    }
    return true;
}

static inline bool bc_are_printable(const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!bc_is_printable(bytes[i])) {
            return false;
        }
    }
    return true;
}

/* The same for eight bytes, without a branch. Taking 20 from a lower byte sets its top bit, and so
 * does adding 1 to 7F. */
static inline bool bc_are_eight_printable(const uint8_t *bytes) {
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return ((word | (word - (BC_EACH_BYTE * ' ')) | (word + (BC_EACH_BYTE * 1))) &
            (BC_EACH_BYTE * 0x80)) == 0;
}

static inline size_t bc_digit_value(uint8_t digit) {
    return digit & 0x0FU;
}

static inline size_t bc_largest_number(size_t digits) {
    size_t limit = 1;
    while (digits-- > 0) {
        limit *= 10;
    }
    return limit - 1;
}

/* BC_NOT_A_NUMBER unless all are digits. */
static inline size_t bc_read_number(const uint8_t *digits, size_t count) {
    size_t value = 0;
    bool sound = true;
    for (size_t i = 0; i < count; i++) {
        sound &= bc_is_digit(digits[i]);
        value = value * 10 + bc_digit_value(digits[i]);
    }
    return sound ? value : BC_NOT_A_NUMBER;
}

static inline size_t bc_stated_record_length(const uint8_t *leader) {
    return bc_read_number(leader, BC_LEADER_DIGITS);
}

static inline size_t bc_stated_base(const uint8_t *leader) {
    return bc_read_number(leader + BC_LEADER_BASE, BC_LEADER_DIGITS);
}

/* The values of eight bytes that are known to be digits, four at a time. One multiplication joins
 * them into pairs, and another joins the pairs. */
static inline void bc_read_two_fours(const uint8_t *digits, uint32_t *first, uint32_t *second) {
    uint64_t word = bc_load_word(digits) | (uint64_t)bc_load_word(digits + 4) << 32;
    uint64_t pairs = ((word & (BC_EACH_BYTE * 0x0F)) * (10 * 0x100 + 1)) >> 8 & 0x00FF00FF00FF00FF;
    uint64_t fours = pairs * (100 * 0x10000 + 1);
    *first = (uint32_t)fours >> 16;
    *second = (uint32_t)(fours >> 48);
}

static inline void bc_put_number(uint8_t *out, size_t value, size_t count) {
    while (count-- > 0) {
        out[count] = (uint8_t)('0' + value % 10);
        value /= 10;
    }
}

static inline void bc_put_four_digits(uint8_t *out, uint32_t value) {
    static const char pairs[] = "0001020304050607080910111213141516171819"
                                "2021222324252627282930313233343536373839"
                                "4041424344454647484950515253545556575859"
                                "6061626364656667686970717273747576777879"
                                "8081828384858687888990919293949596979899";
    memcpy(out, pairs + (size_t)(value / 100) * 2, 2);
    memcpy(out + 2, pairs + (size_t)(value % 100) * 2, 2);
}

static inline void bc_put_five_digits(uint8_t *out, uint32_t value) {
    out[0] = '0';
    if (BC_UNLIKELY(value >= 10000)) {
        out[0] = (uint8_t)('0' + value / 10000);
        value %= 10000;
    }
    bc_put_four_digits(out + 1, value);
}

/* A number that does not fit is written as zeros. */
static inline void bc_put_leader_number(uint8_t *out, size_t value) {
    bc_put_five_digits(out, value <= BC_MAX_LENGTH ? (uint32_t)value : 0);
}

#endif
