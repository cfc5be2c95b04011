/* Signs that bytes are UTF-8, or UTF-8 that was encoded twice. */
#ifndef BC_DETECT_UTF8_SIGNS_H
#define BC_DETECT_UTF8_SIGNS_H

#include "base/bytes.h"

/* The offset of the first high byte from `at` on, or `size`. */
static inline size_t bc_skip_ascii(const uint8_t *bytes, size_t at, size_t size) {
    for (uint64_t words[2]; at + sizeof words <= size; at += sizeof words) {
        memcpy(words, bytes + at, sizeof words);
        if (((words[0] | words[1]) & UINT64_C(0x8080808080808080)) != 0) {
            break;
        }
    }
    while (at < size && bytes[at] < 0x80) {
        at++;
    }
    return at;
}

/* How many bytes are in well-formed multi-byte characters, and how many are ill-formed. */
typedef struct bc_utf8_census {
    size_t good;
    size_t bad;
} bc_utf8_census;

bc_utf8_census bc_take_utf8_census(const uint8_t *bytes, size_t size);

enum {
    BC_DOUBLE_ENCODING_SIZE = 4 /* of the sign: C3 A9 for "é" becomes C3 83 C2 A9 for "Ã©" */
};

/* The offset of a sign that UTF-8 was read as Latin-1 and encoded again, or `size`. */
size_t bc_find_double_encoding(const uint8_t *utf8, size_t size);

#endif
