/* The tables by which scanners and kernels decode a single-byte set, and the shape that follows
 * from them. */
#include "base/utf8.h"
#include "derive/deriver.h"
#include "tables/decode_shape.h"
#include "tables/normal_tables.h"

enum {
    MOST_LEFT_OVER = 2 /* characters of two bytes that a kernel may stop for, for want of a block */
};

static uint32_t cell_of(uint32_t code_point) {
    uint8_t bytes[4] = {0};
    size_t size = bc_utf8_write(bytes, code_point);
    return bc_load_word(bytes) | (uint32_t)size << BC_CELL_SIZE_SHIFT;
}

/* The ends of a 96-set differ between the halves, and the halves share their UTF-8. In a code page,
 * a code that may compose with the one before it needs the general path. */
static bool has_cell(const bc_set *set, const spec_row *row) {
    bool has = row->code != ' ' && row->code != BC_DELETE && row->code_point <= 0xFFFF;
    for (size_t i = 0; i < set->composition_count; i++) {
        has &= set->compositions[i].second != row->code_point;
    }
    return has;
}

static uint8_t class_of_row(const bc_set *set, const spec_row *row) {
    const bc_mark *mark = bc_value_mark(set, bc_set_value(set, row->code));
    if (mark != NULL) {
        return mark->bases == NULL ? mark->class : BC_CLASS_NONE;
    }
    return row->code_point != '&' ? BC_CLASS_BASE : BC_CLASS_NONE;
}

static void derive_cells(const spec_set *spec, const bc_set *set, bc_planes *planes,
                         uint32_t *cells) {
    for (const char *layout = "\t\n\r "; spec->shape != BC_SET_128 && *layout != '\0'; layout++) {
        uint8_t code = (uint8_t)*layout;
        planes->classes[code] = code == ' ' ? BC_CLASS_BASE : BC_CLASS_CONTROL;
        cells[code] = cell_of(code);
    }
    planes->is_stable = set->mark_count == 0 && set->composition_count == 0;
    for (const spec_row *row = spec->rows; row != spec->rows + spec->row_count; row++) {
        uint32_t code = row->code % BC_HALF;
        if (has_cell(set, row)) {
            planes->classes[row->code] = planes->classes[code + BC_HALF] = class_of_row(set, row);
            cells[code] = cell_of(row->code_point);
        }
        /* Kernels know a reference by ASCII's number sign in the left half, and must stop at any
         * other. */
        if (row->code_point == '#') {
            planes->classes[code] = spec->is_ascii ? BC_CLASS_BASE : BC_CLASS_NONE;
            planes->classes[code + BC_HALF] = BC_CLASS_NONE;
        }
        if ((bc_traits(row->code_point) & BC_MATTERS_TO_NFC) != 0) {
            planes->unstable[code % 16] |= (uint8_t)(1U << code / 16);
            planes->is_stable = false;
        }
    }
}

static uint8_t class_of_code(const bc_planes *planes, size_t code) {
    return planes->classes[BC_HALF + code];
}

static bool is_mark_code(const bc_planes *planes, size_t code) {
    return (class_of_code(planes, code) & BC_CLASS_MARK) != 0;
}

/* False if a pair rule has the bit that says that a mark is above. */
static bool add_stacking(const bc_set *set, bc_planes *planes, uint32_t code) {
    bc_stacking stacking = bc_value_mark(set, bc_set_value(set, code))->stacking[BC_DECODING];
    size_t rank = BC_MARK_RUN - planes->mark_run + (code - planes->first_mark);
    if (stacking.above) {
        planes->stacking[0][rank] = BC_STACKS_ABOVE | stacking.first;
        planes->stacking[1][rank] = BC_STACKS_ABOVE | stacking.second;
    }
    return ((stacking.first | stacking.second) & BC_STACKS_ABOVE) == 0;
}

/* False unless the marks are one short run with no base among them, as in most standards. */
static bool derive_mark_run(const bc_set *set, bc_planes *planes) {
    for (size_t code = 0; code < BC_HALF; code++) {
        if (is_mark_code(planes, code)) {
            planes->first_mark = planes->mark_run == 0 ? (uint8_t)code : planes->first_mark;
            planes->mark_run = (uint8_t)(code + 1 - planes->first_mark);
        }
    }
    bool is_run = planes->mark_run <= BC_MARK_RUN;
    for (uint32_t i = 0; is_run && i < planes->mark_run; i++) {
        uint32_t code = planes->first_mark + i;
        is_run = is_mark_code(planes, code) ? add_stacking(set, planes, code)
                                            : class_of_code(planes, code) == BC_CLASS_NONE;
    }
    return is_run;
}

static void derive_utf8(bc_planes *planes, const uint32_t *cells) {
    for (size_t code = 0; code < BC_HALF; code++) {
        for (size_t i = 0; i < BC_PLANE_COUNT && class_of_code(planes, code) != BC_CLASS_NONE;
             i++) {
            planes->utf8[i].entries[code] = (uint8_t)(cells[code] >> 8 * i);
        }
    }
}

/* The UTF-8 of a code as one number, in the order of the characters, if the packed plane can hold
 * it; else 0. */
static unsigned packing_key(const bc_planes *planes, size_t code) {
    unsigned first = planes->utf8[0].entries[code];
    unsigned second = planes->utf8[1].entries[code];
    if (second == 0) {
        return first != 0 && first == code ? BC_LEAD_OF_ASCII << 8 : 0;
    }
    return planes->utf8[2].entries[code] == 0 ? first << 8 | second : 0;
}

/* Gives a block to the lowest character that has none, and to the 15 after it. */
static void pack_block(bc_planes *planes, unsigned block) {
    unsigned lowest = UINT16_MAX;
    for (size_t code = 0; code < BC_HALF; code++) {
        unsigned key = packing_key(planes, code);
        lowest = key != 0 && key < lowest && planes->packed.entries[code] == 0 ? key : lowest;
    }
    for (size_t code = 0; code < BC_HALF; code++) {
        unsigned place = packing_key(planes, code) - lowest;
        if (place < 16) {
            planes->packed.entries[code] = (uint8_t)(16 * block + place);
            planes->block_leads[block] = (uint8_t)(lowest >> 8);
            planes->block_changes[block] = (uint8_t)(lowest - 16 * block);
        }
    }
}

/* Returns whether the packed plane serves. A kernel can stop for the few signs of three bytes in a
 * set such as Greek, but in Georgian those are the letters. */
static bool pack(bc_planes *planes) {
    for (unsigned block = 1; block < BC_PACKED_BLOCKS; block++) {
        pack_block(planes, block);
    }
    size_t known = 0;
    size_t packed = 0;
    size_t left_over = 0;
    for (size_t code = 0; code < BC_HALF; code++) {
        known += planes->utf8[0].entries[code] != 0;
        packed += planes->packed.entries[code] != 0;
        left_over += planes->packed.entries[code] == 0 && packing_key(planes, code) != 0;
    }
    return left_over <= MOST_LEFT_OVER && 2 * packed >= known;
}

static void derive_shapes(const spec_set *spec, bc_planes *planes, bool is_run, bool is_packed) {
    unsigned shape = (planes->mark_run != 0 ? BC_SHAPE_MARKS : 0U) |
                     (planes->mark_run > BC_FEW_MARKS ? BC_SHAPE_MANY_MARKS : 0U) |
                     (is_packed ? 0U : BC_SHAPE_PLANES) | (is_run ? 0U : BC_SHAPE_SCATTERED);
    planes->right_shape = (uint8_t)(shape | (spec->shape == BC_SET_128 ? BC_SHAPE_PAGE : 0U));
    shape |= BC_SHAPE_LEFT_TABLE | (planes->mark_run != 0 ? BC_SHAPE_LEFT_MARKS : 0U);
    planes->left_shape = (uint8_t)(spec->is_ascii ? 0 : shape);
}

static void take_steps(const uint8_t table[BC_HALF], uint8_t steps[BC_HALF]) {
    for (size_t i = 0; i < BC_HALF; i++) {
        steps[i] = table[i] ^ (i >= 16 ? table[i - 16] : 0);
    }
}

void bc_derive_planes(const deriver *d, const spec_set *spec, bc_set *set) {
    bc_planes *planes = bc_arena_alloc(d->memory, 1, sizeof *planes);
    uint32_t *cells = bc_arena_alloc(d->memory, BC_HALF, sizeof *cells);
    derive_cells(spec, set, planes, cells);
    derive_utf8(planes, cells);
    bool is_run = derive_mark_run(set, planes);
    derive_shapes(spec, planes, is_run, pack(planes));
    take_steps(planes->classes + BC_HALF, planes->class_steps);
    take_steps(planes->packed.entries, planes->packed.steps);
    for (size_t i = 0; i < BC_PLANE_COUNT; i++) {
        take_steps(planes->utf8[i].entries, planes->utf8[i].steps);
    }
    set->planes = planes;
    set->cells = cells;
}
