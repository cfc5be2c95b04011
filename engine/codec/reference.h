/* Recognising &#xXXXX; one character at a time. The decoder expands what this accepts, and the
 * encoder protects the same. */
#ifndef BC_REFERENCE_H
#define BC_REFERENCE_H

#include "base/bytes.h"
#include "base/utf8.h"

enum {
    BC_MAX_REFERENCE = 10 /* &#x, six digits and the semicolon */
};

/* All that a reference is written with. */
#define BC_REFERENCE_ALPHABET "0123456789ABCDEF&#x;"

typedef struct bc_reference {
    size_t size; /* characters matched; 0 outside a reference */
    uint32_t value;
} bc_reference;

typedef enum bc_match {
    BC_MATCH_FAILED,
    BC_MATCH_MORE,
    BC_MATCH_DONE
} bc_match;

/* A reference must not be able to make a separator, a shift or ill-formed UTF-8. */
BC_INLINE bool bc_is_referable(uint32_t value) {
    return value != 0 && !bc_is_shift(value) && (value < 0x1C || value > 0x1F) &&
           (value < 0xD800 || value > 0xDFFF) && value <= BC_MAX_CODE_POINT;
}

/* Writes the reference in ASCII, with four digits at least, and returns its size. */
BC_INLINE size_t bc_spell_reference(uint32_t code_point, uint8_t text[BC_MAX_REFERENCE]) {
    size_t size = 0;
    text[size++] = '&';
    text[size++] = '#';
    text[size++] = 'x';
    for (int shift = code_point > 0xFFFFF  ? 20
                     : code_point > 0xFFFF ? 16
                                           : 12;
         shift >= 0; shift -= 4) {
        text[size++] = (uint8_t)BC_REFERENCE_ALPHABET[code_point >> shift & 15];
    }
    text[size++] = ';';
    return size;
}

/* Offers the next character to a reference that has begun. */
BC_INLINE bc_match bc_reference_take(bc_reference *reference, uint32_t next) {
    if (reference->size < 3) {
        if (next != (reference->size == 1 ? '#' : 'x')) {
            return BC_MATCH_FAILED;
        }
        reference->value = 0;
    } else if (next == ';') {
        return bc_is_referable(reference->value) ? BC_MATCH_DONE : BC_MATCH_FAILED;
    } else {
        uint32_t digit = next - '0' < 10           ? next - '0'
                         : (next | 0x20) - 'a' < 6 ? (next & 7) + 9
                                                   : 16;
        if (digit == 16 || reference->size == BC_MAX_REFERENCE - 1) {
            return BC_MATCH_FAILED;
        }
        reference->value = reference->value << 4 | digit;
    }
    reference->size++;
    return BC_MATCH_MORE;
}

#endif
