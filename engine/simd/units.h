/* A unit is one coded byte and its class. Kernels and scanners work on units, so they need to know
 * nothing about any character. */
#ifndef BC_UNITS_H
#define BC_UNITS_H

#include <stddef.h>
#include <stdint.h>

#include "base/bytes.h"
#include "simd/isa.h"

enum {
    BC_CLASS_NONE = 0,     /* left to the general path */
    BC_CLASS_BASE = 1,     /* can carry marks */
    BC_CLASS_CONTROL = 2,  /* cannot carry marks */
    BC_CLASS_TRAILER = 3,  /* combines in Unicode, but is coded in place */
    BC_CLASS_COMPOSES = 4, /* a mark that a set may hold as one with the letter before it */
    BC_CLASS_KIND = 0x0F,  /* one of the above; for a mark, its index in bc_pair_masks */
    BC_CLASS_G1 = 0x10,    /* needs G1 in the right half */
    BC_CLASS_G2 = 0x20,    /* needs G2 there */
    BC_CLASS_ABOVE = 0x40,
    BC_CLASS_MARK = 0x80
};

enum {
    BC_G2_TO_RIGHT = 0x7D, /* after ESC */
    BC_G1_TO_RIGHT = 0x7E,
    BC_MARK_LIMIT = 30
};

typedef enum bc_direction {
    BC_DECODING, /* a letter's marks move from before it to after it */
    BC_ENCODING
} bc_direction;

/* A letter's only two marks above change places unless the `first` mask of one shares a bit with
 * the `second` mask of the next. */
typedef struct bc_pair_masks {
    uint8_t first[16];
    uint8_t second[16];
} bc_pair_masks;

BC_DATA const bc_pair_masks bc_pairs[2]; /* by bc_direction */

/* As much of a mark as decides its place. */
typedef struct bc_stacking {
    bool above;
    uint8_t first;
    uint8_t second;
} bc_stacking;

/* Sets order[k] to the index of the mark that is written k-th. */
BC_INLINE void bc_order_marks(const bc_stacking *marks, size_t count, bc_direction direction,
                              uint8_t *order) {
    uint8_t above[BC_MARK_LIMIT];
    size_t above_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (marks[i].above) {
            above[above_count++] = (uint8_t)i;
        }
    }
    if (above_count == 2 && (marks[above[0]].first & marks[above[1]].second) != 0) {
        uint8_t first = above[0];
        above[0] = above[1];
        above[1] = first;
    }
    size_t written = 0;
    while (direction == BC_ENCODING && above_count > 0) {
        order[written++] = above[--above_count];
    }
    for (size_t i = 0; i < count; i++) {
        if (!marks[i].above) {
            order[written++] = (uint8_t)i;
        } else if (above_count > 0) {
            order[written++] = above[--above_count];
        }
    }
}

/* Rearranges the units of one letter, which has 1 to BC_MARK_LIMIT marks, and takes the mark bits
 * out of their classes. `above` is BC_CLASS_ABOVE, or 0 to keep the order of the marks. */
BC_FUNCTION void bc_arrange_units(uint8_t *codes, uint8_t *classes, size_t mark_count,
                                  bc_direction direction, uint8_t above);

/* Whether the ampersand at `at` is sure not to begin a reference. */
BC_INLINE bool bc_is_plain_ampersand(const uint8_t *at, const uint8_t *end) {
    return end - at > 1 && at[1] >= ' ' && at[1] < BC_DELETE && at[1] != '#';
}

#endif
