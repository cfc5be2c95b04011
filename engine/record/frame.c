#include "record/frame.h"

#include <string.h>

#include "bibconv.h"
#include "simd/record_scan.h"

enum {
    ENTRY_SIZE = 12,
    START_SIZE = BC_LEADER_SIZE + ENTRY_SIZE,
    END_OF_FILE_MARK = 0x1A,
    MAX_GAP = 2048,
    SNIFF_SIZE = 64 * 1024
};

static bool are_digits(const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!bc_is_digit(bytes[i])) {
            return false;
        }
    }
    return true;
}

bool bc_is_mab2_label(const uint8_t *bytes, size_t size) {
    return size >= BC_LEADER_SIZE && memcmp(bytes + 6, "M2.0", 4) == 0;
}

static bool is_iso2709_start(const uint8_t *bytes) {
    const uint8_t *map = bytes + BC_LEADER_ENTRY_MAP;
    if ((bc_is_digit(bytes[5]) && bc_is_digit(bytes[6])) ||
        !are_digits(bytes + BC_LEADER_INDICATORS, 7) || !are_digits(map, 2)) {
        return false;
    }
    /* A directory with letters in its tags gets this far, so the numbers must make sense too. */
    const uint8_t *numbers = bytes + BC_LEADER_SIZE + BC_TAG_SIZE;
    if (memcmp(bytes + BC_LEADER_INDICATORS, "22", 2) == 0 && memcmp(map, "45", 2) == 0) {
        return bytes[5] > 'Z' ? are_digits(numbers, 9) : bc_read_number(numbers + 4, 5) == 0;
    }
    size_t length_digits = map[0] & 15U;
    size_t digits = length_digits + (map[1] & 15U);
    size_t visible = digits < ENTRY_SIZE - BC_TAG_SIZE ? digits : ENTRY_SIZE - BC_TAG_SIZE;
    size_t entry_size = BC_TAG_SIZE + digits + (bc_is_digit(map[2]) ? map[2] & 15U : 0);
    size_t base = bc_read_number(bytes + BC_LEADER_BASE, 5);
    return length_digits >= 2 && digits >= length_digits + 3 && are_digits(numbers, visible) &&
           bc_read_number(numbers + length_digits, visible - length_digits) == 0 &&
           base > BC_LEADER_SIZE && base < bc_read_number(bytes, 5) &&
           (base - BC_LEADER_SIZE - 1) % entry_size == 0;
}

/* Strict enough that the text of a record does not pass by chance. A record with a damaged leader
 * is still found, after the terminator of the one before it. */
static bool starts_record(const uint8_t *bytes, size_t size) {
    if (size < START_SIZE || !are_digits(bytes, 5)) {
        return false;
    }
    bool is_mab2 = bc_is_mab2_label(bytes, size);
    if (is_mab2 ? !are_digits(bytes + BC_LEADER_SIZE, BC_TAG_SIZE) : !is_iso2709_start(bytes)) {
        return false;
    }
    /* Without a control in it, the window cannot reach over a place where the file may be split. A
     * short first field of MAB2 may end inside it. */
    for (size_t i = 0; i < START_SIZE; i++) {
        if (bytes[i] < (i < BC_LEADER_SIZE ? ' ' : BC_FIELD_END)) {
            return false;
        }
    }
    return true;
}

/* Some writers leave the length blank. */
static bool starts_blank_leader(const uint8_t *bytes, size_t size) {
    if (size < BC_LEADER_SIZE || bytes[5] <= '9' || !are_digits(bytes + BC_LEADER_INDICATORS, 2)) {
        return false;
    }
    for (size_t i = 0; i < BC_LEADER_SIZE; i++) {
        if (bytes[i] < ' ' || (i < 5 && bytes[i] != ' ' && !bc_is_digit(bytes[i]))) {
            return false;
        }
    }
    return true;
}

size_t bc_padding_at(const uint8_t *bytes, size_t size) {
    switch (size != 0 ? bytes[0] : '0') {
    case '\0':
    case '\t':
    case '\n':
    case '\r':
    case END_OF_FILE_MARK:
    case BC_RECORD_END:
    case BC_FIELD_END:
        return 1;
    case ' ':
        return starts_blank_leader(bytes, size) ? 0 : 1;
    case 0xEF:
        return size >= 3 && bytes[1] == 0xBB && bytes[2] == 0xBF ? 3 : 0;
    default:
        return 0;
    }
}

bool bc_find_record_end(const uint8_t *bytes, size_t size, size_t from, size_t limit, size_t *end) {
    for (size_t at = from; at < limit; at++) {
        if (bytes[at] == BC_RECORD_END) {
            *end = at + 1;
            return true;
        }
        if (bc_is_digit(bytes[at]) && starts_record(bytes + at, size - at)) {
            *end = at;
            return true;
        }
    }
    *end = limit;
    return false;
}

/* Whether any of eight bytes is below BC_FIELD_END. */
static bool has_control(const uint8_t *bytes) {
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return ((word - ones * BC_FIELD_END) & ~word & ones * 0x80) != 0;
}

size_t bibconv_records_split(const void *input, size_t input_size) {
    const uint8_t *bytes = input;
    size_t reach = 0; /* not 0 after a terminator or NUL, and for so many blanks more */
    for (size_t at = 0; at < input_size; at++) {
        while (reach == 0 && input_size - at > sizeof(uint64_t) && !has_control(bytes + at)) {
            at += sizeof(uint64_t);
        }
        if (bytes[at] == BC_RECORD_END || bytes[at] == '\0') {
            reach = MAX_GAP;
        } else if (reach > 0 && (bytes[at] == ' ' || bytes[at] == '\n' || bytes[at] == '\r')) {
            reach--;
        } else if (reach > 0 && starts_record(bytes + at, input_size - at)) {
            return at;
        } else {
            reach = 0;
        }
    }
    return 0;
}

/* Whether the bytes before a field terminator are the end of a directory, whatever state its leader
 * is in: two entries, or one that follows a leader. */
static bool ends_directory(const uint8_t *bytes, size_t at) {
    const size_t numbers = ENTRY_SIZE - BC_TAG_SIZE;
    return bytes[at] == BC_FIELD_END && at >= START_SIZE &&
           are_digits(bytes + at - numbers, numbers) &&
           (at == START_SIZE || are_digits(bytes + at - ENTRY_SIZE - numbers, numbers + 1));
}

bool bibconv_records_sniff(const void *input, size_t input_size) {
    const uint8_t *bytes = input;
    size_t size = input_size;
    for (size_t skip = 0; (skip = bc_padding_at(bytes, size)) != 0; size -= skip) {
        bytes += skip;
    }
    if (size < BC_LEADER_SIZE) {
        /* No text opens with so many NULs. */
        return input_size >= SNIFF_SIZE && *(const uint8_t *)input == '\0';
    }
    if (memchr(bytes, BC_FIELD_END, size) == NULL) {
        /* The directory, or the first field, is cut short or very long. */
        return starts_record(bytes, size) && memchr(bytes, '\n', size) == NULL;
    }
    if (bc_is_mab2_label(bytes, size) ||
        (are_digits(bytes, 5) && are_digits(bytes + BC_LEADER_BASE, 5) &&
         are_digits(bytes + BC_LEADER_ENTRY_MAP, 2) &&
         memchr(bytes, BC_RECORD_END, size) != NULL)) {
        return true;
    }
    for (size_t at = 0; at < size; at++) {
        if (starts_record(bytes + at, size - at) || ends_directory(bytes, at)) {
            return true;
        }
    }
    return false;
}
