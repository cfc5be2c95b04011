/* Copying a field's text into a textual form, with markup in place of its subfield delimiters. */
#ifndef BC_SIMD_TEXT_COPY_H
#define BC_SIMD_TEXT_COPY_H

#include "simd/record_scan.h"

enum {
    BC_MARKUP_ROOM = 48
};

/* The bytes that end a copy: those below `below`, and each of `also`. */
typedef struct bc_stops {
    uint8_t below;
    uint8_t also[5];
} bc_stops;

/* What is written for a delimiter and its code, such as `"},{"a":"` in JSON. */
typedef struct bc_code_markup {
    char text[BC_MARKUP_ROOM];
    uint8_t size;
    uint8_t code_at; /* the byte of `text` that the code replaces */
} bc_code_markup;

#define BC_CODE_MARKUP(before, after)                                                              \
    { before "?" after, sizeof(before "?" after) - 1, sizeof(before) - 1 }

/* A digit or a small letter, as nearly all codes are. No form escapes those. */
BC_INLINE bool bc_is_usual_code(uint8_t byte) {
    /* A bit for each byte. Compilers would make two comparisons an unpredictable branch. */
    static const uint64_t usual[4] = {((UINT64_C(1) << 10) - 1) << '0', ((UINT64_C(1) << 26) - 1)
                                                                            << ('a' - 64)};
    return (usual[byte / 64] >> byte % 64 & 1) != 0;
}

BC_INLINE bool bc_is_usual_indicator(uint8_t byte) {
    return bc_is_usual_code(byte == ' ' ? '0' : byte);
}

typedef struct bc_copied {
    size_t read, written;
} bc_copied;

/* Copies up to the first stop, of which BC_DELIMITER must be one. Unless `markup` is NULL, it goes
 * on through each delimiter that has a usual code. It may read BC_SCAN_SLACK bytes past `size`, and
 * write as many past bc_room_to_copy(). */
typedef bc_copied bc_text_copy(uint8_t *out, const uint8_t *bytes, size_t size,
                               const bc_stops *stops, const bc_code_markup *markup);

BC_INLINE size_t bc_room_to_copy(size_t size) {
    return size * (BC_MARKUP_ROOM / 2);
}

bc_text_copy *bc_text_copy_for(bc_isa isa);

#endif
