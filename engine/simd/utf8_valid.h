/* Telling well-formed UTF-8 from anything else. */
#ifndef BC_UTF8_VALID_H
#define BC_UTF8_VALID_H

#include <stddef.h>
#include <stdint.h>

#include "simd/utf8_value.h"

/* The length of the longest prefix that is whole, well-formed characters. Reads only `size` bytes.
 */
size_t bc_utf8_valid_prefix(bc_isa isa, const uint8_t *bytes, size_t size);

typedef enum bc_utf8_verdict {
    BC_UTF8_WHOLE,
    BC_UTF8_CUT, /* sound so far, but the bytes ran out */
    BC_UTF8_BAD
} bc_utf8_verdict;

/* Judges the first character of `size` > 0 bytes. *length is its size, or else that of its
 * "maximal subpart": the bytes that Unicode counts as one error. */
BC_INLINE bc_utf8_verdict bc_utf8_judge(const uint8_t *bytes, size_t size, size_t *length) {
    uint8_t lead = bytes[0];
    *length = 1;
    if (lead < 0x80) {
        return BC_UTF8_WHOLE;
    }
    if (lead < 0xC2 || lead > 0xF4) {
        return BC_UTF8_BAD;
    }
    size_t needed = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    /* The second byte is where overlong forms, surrogates and values past U+10FFFF show. */
    uint8_t lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    uint8_t highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (; *length < needed; ++*length, lowest = 0x80, highest = 0xBF) {
        if (*length == size) {
            return BC_UTF8_CUT;
        }
        if (bytes[*length] < lowest || bytes[*length] > highest) {
            return BC_UTF8_BAD;
        }
    }
    return BC_UTF8_WHOLE;
}

BC_INLINE bool bc_utf8_continues(uint8_t byte) {
    return (byte & 0xC0) == 0x80;
}

/* The size of a well-formed character, from its first byte. */
BC_INLINE size_t bc_utf8_size(uint8_t lead) {
    return 1U + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
}

#endif
