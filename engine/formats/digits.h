/* The numbers of fixed width in leaders and directories. */
#ifndef BC_FORMATS_DIGITS_H
#define BC_FORMATS_DIGITS_H

#include "record/record.h"

enum {
    BC_LEADER_DIGITS = 5, /* of the record's length, and of the base address */
    BC_MAX_LENGTH = 99999,
    BC_FOUR_DIGIT_NUMBERS = 10000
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

static inline void bc_put_number(uint8_t *out, size_t value, size_t count) {
    while (count-- > 0) {
        out[count] = (uint8_t)('0' + value % 10);
        value /= 10;
    }
}

/* The digits of each number. A directory has two numbers for each field, and most are small, so
 * only a little of this is ever in the cache. */
extern const uint32_t bc_four_digits[BC_FOUR_DIGIT_NUMBERS];

static inline void bc_put_four_digits(uint8_t *out, uint32_t value) {
    bc_store_word(out, bc_four_digits[value]);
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
