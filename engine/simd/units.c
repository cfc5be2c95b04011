#include "simd/units.h"

BC_FUNCTION void bc_arrange_units(uint8_t *codes, uint8_t *classes, size_t mark_count,
                                  bc_direction direction, bc_mark_order order) {
    size_t marks_from = direction == BC_ENCODING ? 1 : 0;
    size_t marks_to = 1 - marks_from;
    uint8_t mark_codes[BC_MARK_LIMIT];
    uint8_t mark_classes[BC_MARK_LIMIT];
    bc_stacking marks[BC_MARK_LIMIT];
    size_t count = 0;
    do {
        uint8_t class = classes[marks_from + count];
        mark_codes[count] = codes[marks_from + count];
        mark_classes[count] = class;
        marks[count] =
            (bc_stacking){(class & order.above) != 0, order.pairs->first[class & BC_CLASS_KIND],
                          order.pairs->second[class & BC_CLASS_KIND]};
    } while (++count < mark_count);
    uint8_t sequence[BC_MARK_LIMIT] = {0};
    bc_order_marks(marks, count, direction, sequence);

    codes[marks_from * count] = codes[marks_to * count];
    classes[marks_from * count] = classes[marks_to * count];
    for (size_t i = 0; i < count; i++) {
        codes[marks_to + i] = mark_codes[sequence[i]];
        classes[marks_to + i] =
            (uint8_t)(BC_CLASS_BASE | (mark_classes[sequence[i]] & (BC_CLASS_G1 | BC_CLASS_G2)));
    }
}
