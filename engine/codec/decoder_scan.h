/* What the actions of the generated decoding scanners call. */
#ifndef BC_DECODER_SCAN_H
#define BC_DECODER_SCAN_H

#include "base/utf8.h"
#include "tables/tables.h"

typedef struct bc_shift_state {
    const bc_set *slots[BC_SLOTS]; /* never NULL */
    const bc_set *controls;        /* may be NULL */
    uint8_t left, right;           /* the slots in each half */
} bc_shift_state;

typedef struct bc_scan {
    bc_span span;
    bc_shift_state *shifts;
    bool has_shifted;
    uint8_t above; /* BC_CLASS_ABOVE, or 0 to keep the order of marks */
} bc_scan;

/* A multibyte set in the right half is left to the general path. */
BC_INLINE const bc_set_tables *bc_single_byte_tables(const bc_set *set) {
    return set->shape == BC_SET_MULTIBYTE ? bc_no_set.tables : set->tables;
}

/* Does what a designation or a locking shift asks. False if it is neither, or leads nowhere. */
BC_INLINE bool bc_apply_escape(bc_shift_state *shifts, bc_escape escape) {
    if (escape.kind == BC_ESCAPE_DESIGNATES) {
        shifts->slots[escape.slot] = escape.set;
        return true;
    }
    if (escape.kind == BC_ESCAPE_DESIGNATES_CONTROLS) {
        shifts->controls = escape.set;
        return true;
    }
    uint8_t *half = escape.kind == BC_ESCAPE_LOCKS_LEFT ? &shifts->left : &shifts->right;
    bool is_way_back = escape.kind == BC_ESCAPE_LOCKS_RIGHT && escape.slot == 1;
    if ((escape.kind != BC_ESCAPE_LOCKS_LEFT && escape.kind != BC_ESCAPE_LOCKS_RIGHT) ||
        (!is_way_back && shifts->slots[escape.slot] == &bc_no_set)) {
        return false;
    }
    *half = escape.slot;
    return true;
}

/* Takes a space that an escape follows, which is the same in every set. */
BC_INLINE bool bc_take_lone_space(bc_span *span) {
    if (span->in_end - span->in < 2 || (span->in[0] | span->in[1] << 8) != (' ' | BC_ESCAPE << 8)) {
        return false;
    }
    *span->out++ = *span->in++;
    return true;
}

BC_INLINE uint8_t *bc_put_cell(uint8_t *out, const uint32_t *const cells[2], uint8_t byte) {
    uint32_t cell = cells[byte >> 7][byte & 0x7F];
    bc_store_word(out, cell);
    return out + (cell >> 24);
}

/* Whether a letter's only two marks, of these classes, change places. */
BC_INLINE size_t bc_decoded_marks_swap(uint8_t first, uint8_t second, uint8_t above) {
    const bc_pair_masks *pairs = &bc_pairs[BC_DECODING];
    return (size_t)((first & second & above) != 0) &
           (size_t)((pairs->first[first & BC_CLASS_KIND] & pairs->second[second & BC_CLASS_KIND]) ==
                    0);
}

/* Writes a letter of `size` bytes with any stack of marks. */
BC_INLINE uint8_t *bc_put_stack(uint8_t *out, const uint8_t *const classes_of[2],
                                const uint32_t *const cells[2], uint8_t above,
                                const uint8_t *letter, size_t size) {
    uint8_t codes[BC_MARK_LIMIT + 1] = {0};
    uint8_t classes[BC_MARK_LIMIT + 1] = {0};
    for (size_t i = 0; i < size; i++) {
        codes[i] = letter[i];
        classes[i] = classes_of[letter[i] >> 7][letter[i]];
    }
    bc_arrange_units(codes, classes, size - 1, BC_DECODING, above);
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
