/* The lookup vectors that decode a single-byte set. */
#include "base/utf8.h"
#include "derive/derive.h"

static void set_utf8(set_planes *found, uint32_t code, uint32_t code_point) {
    uint8_t bytes[4] = {0};
    found->cells[code] = (uint32_t)bc_utf8_write(bytes, code_point) << 24;
    for (size_t i = 0; i < 3; i++) {
        found->planes.utf8[i][code] = bytes[i];
        found->cells[code] |= (uint32_t)bytes[i] << 8 * i;
    }
}

static uint8_t class_of_row(const derived *facts, const spec_row *row) {
    if (row->is_mark) {
        return row->bases == NULL ? class_of_mark(facts, row) : BC_CLASS_NONE;
    }
    return row->code_point != '&' ? BC_CLASS_BASE : BC_CLASS_NONE;
}

static void take_steps(const uint8_t table[128], uint8_t steps[96]) {
    for (size_t i = 0; i < 96; i++) {
        steps[i] = table[' ' + i] ^ (i >= 16 ? table[' ' + i - 16] : 0);
    }
}

set_planes derive_planes(const derived *facts, const spec_set *set) {
    set_planes found = {0};
    for (const char *layout = "\t\n\r "; *layout != '\0'; layout++) {
        uint8_t code = (uint8_t)*layout;
        found.planes.classes[code] = code == ' ' ? BC_CLASS_BASE : BC_CLASS_CONTROL;
        set_utf8(&found, code, code);
    }
    for (size_t i = 0; set != NULL && i < set->row_count; i++) {
        const spec_row *row = &set->rows[i];
        /* The ends of a 96-set differ between the halves, and the halves share their UTF-8. */
        if (row->code != ' ' && row->code != BC_DELETE && row->code_point < FAST_LIMIT) {
            found.planes.classes[row->code] = class_of_row(facts, row);
            found.planes.classes[row->code | 0x80] = found.planes.classes[row->code];
            set_utf8(&found, row->code, row->code_point);
        }
    }
    take_steps(found.planes.classes + 128, found.planes.class_steps);
    for (size_t i = 0; i < 3; i++) {
        take_steps(found.planes.utf8[i], found.planes.utf8_steps[i]);
    }
    return found;
}

bool is_ascii_set(const spec_set *set) {
    for (size_t i = 0; i < set->row_count; i++) {
        if (set->rows[i].code != set->rows[i].code_point || set->rows[i].decode_only) {
            return false;
        }
    }
    return set->shape == SHAPE_94 && set->row_count == 94;
}
