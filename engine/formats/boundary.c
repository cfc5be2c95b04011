#include "formats/boundary.h"

#include "base/utf8.h"
#include "formats/entry_map.h"

enum {
    START_SIZE = BC_LEADER_SIZE + BC_USUAL_ENTRY_SIZE, /* that shows whether a record starts */
    END_OF_FILE_MARK = 0x1A,                           /* of DOS */
    MAX_GAP = 2048, /* of blanks before a place to split: a tape's block */
    SNIFF_SIZE = 64 * 1024
};

/* Whether a leader and its first entry make sense together. A directory with letters in its tags
 * has digits in all the same places, so that alone is not enough. */
static bool starts_iso2709(const uint8_t *bytes) {
    const uint8_t *counts = bytes + BC_LEADER_INDICATORS;
    const uint8_t *numbers = bytes + BC_LEADER_SIZE + BC_TAG_SIZE;
    if (bc_are_digits(bytes + BC_LEADER_STATUS, 2) ||
        !bc_are_digits(counts, 2 + BC_LEADER_DIGITS) ||
        !bc_are_digits(bytes + BC_LEADER_ENTRY_MAP, 2)) {
        return false;
    }
    if (memcmp(counts, "22", 2) == 0 && memcmp(bytes + BC_LEADER_ENTRY_MAP, "45", 2) == 0) {
        bool has_lowercase_status = bytes[BC_LEADER_STATUS] > 'Z';
        return has_lowercase_status
                   ? bc_are_digits(numbers, BC_USUAL_DIGITS)
                   : bc_read_number(numbers + BC_USUAL_LENGTH_DIGITS, BC_USUAL_START_DIGITS) == 0;
    }
    /* With unusual sizes, the first field must start at 0, and the base must follow an entry. */
    bc_entry_map map = bc_read_entry_map(bytes);
    size_t visible = bc_least(map.length_digits + map.start_digits, BC_USUAL_DIGITS);
    size_t base = bc_stated_base(bytes);
    return map.length_digits >= 2 && map.start_digits >= 3 && bc_are_digits(numbers, visible) &&
           bc_read_number(numbers + map.length_digits, visible - map.length_digits) == 0 &&
           base > BC_LEADER_SIZE && base < bc_stated_record_length(bytes) &&
           bc_base_after(&map, bc_entries_before(&map, base)) == base;
}

/* Strict enough that the text of a record does not pass by chance. A record with a damaged leader
 * is still found, after the terminator of the one before it. */
static bool starts_record(const uint8_t *bytes, size_t size) {
    if (size < START_SIZE || !bc_are_digits(bytes, BC_LEADER_DIGITS)) {
        return false;
    }
    if (bc_is_mab2_leader(bytes, size) ? !bc_are_digits(bytes + BC_LEADER_SIZE, BC_TAG_SIZE)
                                       : !starts_iso2709(bytes)) {
        return false;
    }
    /* Without a control in them, these bytes cannot reach over a place where the file may be split.
     * A short first field of MAB2 may end inside them. */
    for (size_t i = 0; i < START_SIZE; i++) {
        if (bytes[i] < (i < BC_LEADER_SIZE ? ' ' : BC_FIELD_END)) {
            return false;
        }
    }
    return true;
}

/* Some writers leave the length blank, as in "     nam  22". */
static bool starts_blank_leader(const uint8_t *bytes, size_t size) {
    if (size < BC_LEADER_SIZE || bytes[BC_LEADER_STATUS] <= '9' ||
        !bc_are_digits(bytes + BC_LEADER_INDICATORS, 2)) {
        return false;
    }
    for (size_t i = 0; i < BC_LEADER_SIZE; i++) {
        if (bytes[i] < ' ' || (i < BC_LEADER_DIGITS && bytes[i] != ' ' && !bc_is_digit(bytes[i]))) {
            return false;
        }
    }
    return true;
}

/* Copies up to `wanted` bytes without line ends, and with a blank for each character of several
 * bytes. Returns how many there were. */
static size_t peek(uint8_t *out, size_t wanted, const uint8_t *bytes, size_t size) {
    size = bc_least(size, wanted * strlen("x\r\n") + strlen("\r\n"));
    size_t count = 0;
    for (size_t at = 0, length = 1; at < size && count < wanted && bytes[at] != BC_RECORD_END;
         at += length) {
        bool is_wide =
            bytes[at] >= 0x80 && bc_utf8_judge(bytes + at, size - at, &length) == BC_UTF8_WHOLE;
        length = is_wide ? length : 1;
        if (!bc_is_line_end(bytes[at])) {
            out[count++] = is_wide ? ' ' : bytes[at];
        }
    }
    return count;
}

bool bc_hides_mab2_leader(const uint8_t *bytes, size_t size) {
    uint8_t leader[BC_LEADER_SIZE] = {0};
    peek(leader, BC_LEADER_TYPE + strlen("M2.0"), bytes, size);
    return bc_is_mab2_leader(leader, bc_least(size, sizeof leader));
}

size_t bc_padding_at(const uint8_t *bytes, size_t size) {
    static const uint8_t byte_order_mark[] = {0xEF, 0xBB, 0xBF};
    if (size == 0) {
        return 0;
    }
    switch (bytes[0]) {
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
    default:
        return size >= sizeof byte_order_mark &&
                       memcmp(bytes, byte_order_mark, sizeof byte_order_mark) == 0
                   ? sizeof byte_order_mark
                   : 0;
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
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return ((word - (BC_EACH_BYTE * BC_FIELD_END)) & ~word & (BC_EACH_BYTE * 0x80)) != 0;
}

/* The place is a leader that follows a terminator or a NUL, with at most blanks between. */
size_t bc_split_framed(const uint8_t *bytes, size_t size) {
    size_t reach = 0; /* not 0 after a terminator or NUL, and for so many blanks more */
    for (size_t at = 0; at < size; at++) {
        while (reach == 0 && size - at > sizeof(uint64_t) && !has_control(bytes + at)) {
            at += sizeof(uint64_t);
        }
        if (bytes[at] == BC_RECORD_END || bytes[at] == '\0') {
            reach = MAX_GAP;
        } else if (reach > 0 && (bytes[at] == ' ' || bytes[at] == '\n' || bytes[at] == '\r')) {
            reach--;
        } else if (reach > 0 && starts_record(bytes + at, size - at)) {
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
    if (bytes[at] != BC_FIELD_END || at < START_SIZE) {
        return false;
    }
    const uint8_t *numbers = bytes + at - BC_USUAL_DIGITS;
    return bc_are_digits(numbers, BC_USUAL_DIGITS) &&
           (at == START_SIZE || bc_are_digits(numbers - BC_USUAL_ENTRY_SIZE, BC_USUAL_DIGITS + 1));
}

bool bc_sniff_framed(const uint8_t *bytes, size_t size) {
    bool opens_with_hole = size >= SNIFF_SIZE && bytes[0] == '\0'; /* as no text does */
    for (size_t skip = 0; (skip = bc_padding_at(bytes, size)) != 0; size -= skip) {
        bytes += skip;
    }
    if (size < BC_LEADER_SIZE) {
        return opens_with_hole;
    }
    if (memchr(bytes, BC_FIELD_END, size) == NULL) {
        /* The directory, or the first field, is cut short or very long. */
        return starts_record(bytes, size) && memchr(bytes, '\n', size) == NULL;
    }
    uint8_t start[START_SIZE];
    if (starts_record(start, peek(start, sizeof start, bytes, size)) ||
        bc_hides_mab2_leader(bytes, size)) {
        return true;
    }
    if (bc_is_mab2_leader(bytes, size) || (bc_stated_record_length(bytes) != BC_NOT_A_NUMBER &&
                                           bc_stated_base(bytes) != BC_NOT_A_NUMBER &&
                                           bc_are_digits(bytes + BC_LEADER_ENTRY_MAP, 2) &&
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
