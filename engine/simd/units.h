/* What kernels and scanners both do with units. tables/marks.h says what a unit is. */
#ifndef BC_UNITS_H
#define BC_UNITS_H

#include "simd/isa.h"
#include "tables/marks.h"

enum {
    BC_G2_TO_RIGHT = 0x7D, /* after ESC */
    BC_G1_TO_RIGHT = 0x7E
};

/* How one converter orders the marks of a letter. */
typedef struct bc_mark_order {
    const bc_pair_masks *pairs; /* for its direction */
    uint8_t above;              /* BC_CLASS_ABOVE, or 0 to keep the order given */
} bc_mark_order;

BC_INLINE bc_mark_order bc_mark_order_of(const bc_rules *rules, bc_direction direction,
                                         bool keep_order) {
    return (bc_mark_order){&rules->pairs[direction], keep_order ? 0 : BC_CLASS_ABOVE};
}

/* Whether marks of these classes are a fixed pair that is in the right order already. */
BC_INLINE bool bc_is_pair_in_order(const bc_pair_masks *pairs, uint32_t first, uint32_t second) {
    return (pairs->first[first & BC_CLASS_KIND] & pairs->second[second & BC_CLASS_KIND]) != 0;
}

/* Rearranges the units of one letter, which has 1 to BC_MARK_LIMIT marks, and takes the mark bits
 * out of their classes. */
BC_FUNCTION void bc_arrange_units(uint8_t *codes, uint8_t *classes, size_t mark_count,
                                  bc_direction direction, bc_mark_order order);

/* Whether the ampersand at `at` is sure not to begin a reference. */
BC_INLINE bool bc_is_plain_ampersand(const uint8_t *at, const uint8_t *end) {
    return end - at > 1 && at[1] >= ' ' && at[1] < BC_DELETE && at[1] != '#';
}

#endif
