#include "detect/utf8_signs.h"

#include "base/utf8.h"

/* The first bytes of UTF-8 for U+0080 to U+00BF, for U+00C0 to U+00FF, and for U+2000 to U+2FFF. */
enum {
    LATIN1_SYMBOL_LEAD = 0xC2,
    LATIN1_LETTER_LEAD = 0xC3,
    PUNCTUATION_LEAD = 0xE2,
    LAST_THREE_BYTE_LEAD = 0xEF
};

enum {
    NO_BREAK_SPACE = 0xA0,
    CLOSING_GUILLEMET = 0xBB
};

bc_utf8_census bc_take_utf8_census(const uint8_t *bytes, size_t size) {
    bc_utf8_census census = {0, 0};
    for (size_t at = 0, length = 0; (at = bc_skip_ascii(bytes, at, size)) < size; at += length) {
        if (bc_utf8_judge(bytes + at, size - at, &length) != BC_UTF8_WHOLE) {
            census.bad += length;
        } else {
            census.good += length;
        }
    }
    return census;
}

static bool is_among(uint8_t byte, const char *bytes) {
    return byte != 0 && strchr(bytes, byte) != NULL;
}

/* Whether `lead`, a first byte of UTF-8 that has become a Latin-1 letter, is followed by what a
 * continuation byte becomes. The more real words end in that letter, the less is enough. */
static bool is_encoded_twice(uint8_t lead, const uint8_t *next) {
    static const char non_sort_controls[] = "\x88\x89\x98\x9C";        /* which catalogues do use */
    static const char seldom_final[] = "\xC4\xC5\xCE\xCF\xD0\xD7\xD8"; /* Ä Å Î Ï Ð × Ø */
    if (next[0] != LATIN1_SYMBOL_LEAD) {
        /* Read as Windows-1252 instead, the E2 80 of a quote or dash is "â€": C3 A2 E2 82 AC. */
        return lead == PUNCTUATION_LEAD && memcmp(next, "€", 2) == 0;
    }
    uint8_t symbol = next[1];
    if (lead == LATIN1_SYMBOL_LEAD || lead == LATIN1_LETTER_LEAD ||
        (symbol < NO_BREAK_SPACE && !is_among(symbol, non_sort_controls))) {
        return true;
    }
    return is_among(lead, seldom_final) && symbol != NO_BREAK_SPACE && symbol != CLOSING_GUILLEMET;
}

size_t bc_find_double_encoding(const uint8_t *utf8, size_t size) {
    for (size_t at = 0; at + BC_DOUBLE_ENCODING_SIZE <= size; at += 2) {
        const uint8_t *found =
            memchr(utf8 + at, LATIN1_LETTER_LEAD, size - at - BC_DOUBLE_ENCODING_SIZE + 1);
        if (found == NULL) {
            break;
        }
        at = (size_t)(found - utf8);
        uint32_t lead = bc_utf8_continues(found[1]) ? bc_utf8_value(found, 2) : 0;
        if (lead >= LATIN1_SYMBOL_LEAD && lead <= LAST_THREE_BYTE_LEAD &&
            is_encoded_twice((uint8_t)lead, found + 2)) {
            return at;
        }
    }
    return size;
}
