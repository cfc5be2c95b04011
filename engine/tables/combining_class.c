#include "tables/combining_class.h"

BC_FUNCTION uint8_t bc_combining_class(uint32_t code_point) {
    if (code_point < bc_class_ranges[1] >> 8) {
        return 0;
    }
    const uint32_t *range = bc_class_ranges;
    for (size_t count = bc_class_range_count; count > 1; count -= count / 2) {
        range += range[count / 2] >> 8 <= code_point ? count / 2 : 0;
    }
    return (uint8_t)*range;
}
