/* Finding where records begin and end when their lengths cannot be trusted.
 *
 * Splitting a file is safe because of one rule: no record is ever taken to run over a place that
 * bibconv_records_split() would choose. */
#ifndef BC_FRAME_H
#define BC_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BC_LEADER_SIZE = 24,
    BC_TAG_SIZE = 3,
    BC_MAX_LENGTH = 99999, /* the most that a leader can state */
    /* Unless the file ends sooner, nothing is decided about a byte without this many after it. */
    BC_LOOKAHEAD = 96
};

/* Positions in a leader. */
enum {
    BC_LEADER_TYPE = 6,
    BC_LEADER_CODING = 9,
    BC_LEADER_INDICATORS = 10,
    BC_LEADER_IDENTIFIER = 11,
    BC_LEADER_BASE = 12,
    BC_LEADER_ENTRY_MAP = 20
};

#define BC_NOT_A_NUMBER SIZE_MAX

static inline bool bc_is_digit(uint8_t byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool bc_is_printable(uint8_t byte) {
    return byte >= ' ' && byte < 0x7F;
}

static inline bool bc_are_printable(const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!bc_is_printable(bytes[i])) {
            return false;
        }
    }
    return true;
}

static inline size_t bc_read_number(const uint8_t *digits, size_t count) {
    size_t value = 0;
    bool sound = true;
    for (size_t i = 0; i < count; i++) {
        sound &= bc_is_digit(digits[i]);
        value = value * 10 + (digits[i] & 15U);
    }
    return sound ? value : BC_NOT_A_NUMBER;
}

bool bc_is_mab2_label(const uint8_t *bytes, size_t size);

/* The size of the padding that starts here, or 0. Only a byte-order mark is longer than 1. */
size_t bc_padding_at(const uint8_t *bytes, size_t size);

/* Searches from `from` up to `limit` for the end of a record: just past a terminator, or where a
 * leader starts. Returns whether there is one, and leaves *end at it or at `limit`. */
bool bc_find_record_end(const uint8_t *bytes, size_t size, size_t from, size_t limit, size_t *end);

#endif
