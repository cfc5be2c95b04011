/* What the actions of the generated decoding scanners call. */
#ifndef BC_DECODER_SCAN_H
#define BC_DECODER_SCAN_H

#include "text/tables.h"
#include "text/utf8.h"

typedef struct bc_scan {
    bc_span span;
    const bc_set_tables *halves[2];
    uint8_t class_mask;
} bc_scan;

BC_INLINE uint8_t *bc_put_cell(uint8_t *out, const uint32_t *const cells[2], uint8_t byte) {
    uint32_t cell = cells[byte >> 7][byte & 0x7F];
    bc_store_word(out, cell);
    return out + (cell >> 24);
}

/* Writes a letter of `size` bytes with any stack of marks. */
BC_INLINE uint8_t *bc_put_stack(uint8_t *out, const bc_scan *scan, const uint8_t *letter,
                                size_t size) {
    const uint32_t *const cells[2] = {scan->halves[0]->cells, scan->halves[1]->cells};
    uint8_t codes[BC_MARK_LIMIT + 1] = {0};
    uint8_t classes[BC_MARK_LIMIT + 1] = {0};
    for (size_t i = 0; i < size; i++) {
        codes[i] = letter[i];
        classes[i] = scan->halves[letter[i] >> 7]->planes->classes[letter[i]];
    }
    bc_arrange_units(codes, classes, size - 1, BC_DECODING, scan->class_mask & BC_CLASS_ABOVE);
    for (size_t i = 0; i < size; i++) {
        out = bc_put_cell(out, cells, codes[i]);
    }
    return out;
}

BC_INLINE uint8_t *bc_put_ideograph(uint8_t *out, uint32_t code_point) {
    if (BC_UNLIKELY(code_point - 0x800 >= 0x10000 - 0x800)) {
        return out + bc_utf8_write(out, code_point);
    }
    bc_store_word(out, 0x8080E0 | code_point >> 12 | (code_point << 2 & 0x3F00) |
                           (code_point << 16 & 0x3F0000));
    return out + 3;
}

#endif
