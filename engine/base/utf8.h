/* Writing and reading one UTF-8 character. */
#ifndef BC_UTF8_H
#define BC_UTF8_H

#include "base/portability.h"

enum {
    BC_BYTE_ORDER_MARK = 0xFEFF,
    BC_REPLACEMENT_CHARACTER = 0xFFFD,
    BC_MAX_CODE_POINT = 0x10FFFF
};

/* UTF-16 has a character past U+FFFF as a high surrogate and a low one. */
BC_INLINE bool bc_is_surrogate(uint32_t code_point) {
    return code_point >= 0xD800 && code_point <= 0xDFFF;
}

BC_INLINE bool bc_are_surrogate_pair(uint32_t high, uint32_t low) {
    return high >> 10 == 0xD800 >> 10 && low >> 10 == 0xDC00 >> 10;
}

BC_INLINE uint32_t bc_join_surrogates(uint32_t high, uint32_t low) {
    return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}

/* Writes one to four bytes, and returns how many. */
BC_INLINE size_t bc_utf8_write(uint8_t *out, uint32_t code_point) {
    if (code_point < 0x80) {
        out[0] = (uint8_t)code_point;
        return 1;
    }
    size_t size = code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--) {
        out[i] = (uint8_t)(0x80 | (code_point & 0x3F));
        code_point >>= 6;
    }
    out[0] = (uint8_t)(0xFF00U >> size | code_point);
    return size;
}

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

/* The value of a well-formed character of `size` bytes. */
BC_INLINE uint32_t bc_utf8_value(const uint8_t *bytes, size_t size) {
    uint32_t code_point = size == 1 ? bytes[0] : bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        code_point = code_point << 6 | (bytes[i] & 0x3FU);
    }
    return code_point;
}

#endif
