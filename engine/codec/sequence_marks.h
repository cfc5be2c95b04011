/* The marks of one letter, in an encoding of byte sequences. They are coded from the outermost
 * inwards, which is the reverse of Unicode's order. */
#ifndef BC_SEQUENCE_MARKS_H
#define BC_SEQUENCE_MARKS_H

#include "tables/sequences.h"

typedef struct bc_sequence_marks {
    bc_sequence items[BC_MARK_LIMIT];
    size_t count;
} bc_sequence_marks;

/* C1 controls are among the plain bytes of a code page, and carry no marks either. */
BC_INLINE bool bc_can_carry_marks(uint32_t code_point) {
    return code_point >= ' ' && (code_point < BC_DELETE || code_point >= 0xA0);
}

/* Prefixes have no order among themselves, so a letter can have each only once. */
BC_INLINE bool bc_repeats_prefix(const bc_sequences *table, const bc_sequence_marks *marks,
                                 const bc_sequence *mark) {
    for (size_t i = 0; table->prefix_count != 0 && i < marks->count; i++) {
        if (marks->items[i].bytes[0] == mark->bytes[0]) {
            return true;
        }
    }
    return false;
}

BC_INLINE void bc_reverse_marks(bc_sequence_marks *marks) {
    for (size_t i = 0; i < marks->count / 2; i++) {
        bc_sequence early = marks->items[i];
        marks->items[i] = marks->items[marks->count - 1 - i];
        marks->items[marks->count - 1 - i] = early;
    }
}

/* Puts marks that are prefixes in the order in which they are written. */
BC_INLINE void bc_sort_prefixes(const bc_sequences *table, bc_sequence_marks *marks) {
    for (size_t i = 1; table->prefix_count != 0 && i < marks->count; i++) {
        bc_sequence mark = marks->items[i];
        size_t rank = bc_prefix_rank(table, mark.bytes[0]);
        size_t at = i;
        for (; at > 0 && bc_prefix_rank(table, marks->items[at - 1].bytes[0]) > rank; at--) {
            marks->items[at] = marks->items[at - 1];
        }
        marks->items[at] = mark;
    }
}

#endif
