/* Which sets a decoder has in which half of the code table, and how escapes change that. */
#ifndef BC_SHIFT_STATE_H
#define BC_SHIFT_STATE_H

#include "simd/kernels.h"

typedef struct bc_shift_state {
    const bc_set *slots[BC_SLOTS]; /* never NULL */
    const bc_set *controls;        /* may be NULL */
    uint8_t left, right;           /* the slots in each half */
} bc_shift_state;

/* What a scanner of text is given, and changes. */
typedef struct bc_scan {
    bc_span span;
    const bc_escapes *escapes;
    bc_shift_state *shifts;
    bool has_shifted;
    bc_mark_order order;
} bc_scan;

/* A multibyte set in the right half is left to the general path. */
BC_INLINE const bc_set *bc_if_single_byte(const bc_set *set) {
    return set->shape == BC_SET_MULTIBYTE ? &bc_no_set : set;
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

#endif
