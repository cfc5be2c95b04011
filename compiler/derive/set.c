/* The tables that decode a set. */
#include "base/utf8.h"
#include "derive/deriver.h"

static size_t number_value_pages(const deriver *d, const spec_set *spec, bc_set *set) {
    uint16_t *pages = bc_arena_alloc(d->memory, BC_VALUE_PAGE_KEYS, sizeof *pages);
    uint16_t count = 1;
    for (size_t i = 0; i < spec->row_count; i++) {
        uint32_t code = spec->rows[i].code;
        uint16_t *page = &pages[bc_value_page_key(code >> 16, code >> 8 & 0xFF)];
        *page = *page != 0 ? *page : count++;
    }
    set->value_pages = pages;
    return count;
}

static void derive_values(const deriver *d, const spec_set *spec, bc_set *set) {
    set->value_page_count = spec->shape == BC_SET_MULTIBYTE ? number_value_pages(d, spec, set) : 1;
    uint32_t *values = bc_arena_alloc(d->memory, set->value_page_count * BC_HALF, sizeof *values);
    bc_mark *marks = NULL;
    for (size_t i = 0; i < spec->row_count; i++) {
        const spec_row *row = &spec->rows[i];
        values[bc_value_index(set, row->code)] =
            row->is_mark ? BC_MARK_VALUE | (uint32_t)set->mark_count : row->code_point;
        if (row->is_mark) {
            *BC_ARENA_PUSH(d->memory, marks, set->mark_count) = bc_derive_mark(d, row);
        }
    }
    set->values = values;
    set->marks = marks;
}

static void derive_compositions(const deriver *d, const spec_set *spec, bc_set *set) {
    bc_composition *all = bc_arena_alloc(d->memory, spec->composition_count, sizeof *all);
    for (size_t i = 0; i < spec->composition_count; i++) {
        all[i] = spec->compositions[i].characters;
    }
    set->compositions = all;
    set->composition_count = spec->composition_count;
}

/* ---- For the fast paths ---- */

static void set_utf8(bc_planes *planes, uint32_t *cells, uint32_t code, uint32_t code_point) {
    uint8_t bytes[4] = {0};
    cells[code] = (uint32_t)bc_utf8_write(bytes, code_point) << BC_CELL_SIZE_SHIFT;
    for (size_t i = 0; i < BC_PLANE_COUNT; i++) {
        planes->utf8[i][code] = bytes[i];
        cells[code] |= (uint32_t)bytes[i] << 8 * i;
    }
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

static void take_steps(const uint8_t table[BC_HALF], uint8_t steps[BC_GRAPHICS]) {
    for (size_t i = 0; i < BC_GRAPHICS; i++) {
        steps[i] = table[' ' + i] ^ (i >= 16 ? table[' ' + i - 16] : 0);
    }
}

static void derive_planes(const deriver *d, const spec_set *spec, bc_set *set) {
    bc_planes *planes = bc_arena_alloc(d->memory, 1, sizeof *planes);
    uint32_t *cells = bc_arena_alloc(d->memory, BC_HALF, sizeof *cells);
    bool is_code_page = spec->shape == BC_SET_128;
    for (const char *layout = "\t\n\r "; !is_code_page && *layout != '\0'; layout++) {
        uint8_t code = (uint8_t)*layout;
        planes->classes[code] = code == ' ' ? BC_CLASS_BASE : BC_CLASS_CONTROL;
        set_utf8(planes, cells, code, code);
    }
    for (const spec_row *row = spec->rows; row != spec->rows + spec->row_count; row++) {
        if (has_cell(set, row)) {
            planes->classes[row->code] = planes->classes[row->code | BC_HALF] =
                class_of_row(set, row);
            set_utf8(planes, cells, row->code % BC_HALF, row->code_point);
        }
    }
    take_steps(planes->classes + BC_HALF, planes->class_steps);
    for (size_t i = 0; i < BC_PLANE_COUNT; i++) {
        take_steps(planes->utf8[i], planes->utf8_steps[i]);
    }
    set->planes = planes;
    set->cells = cells;
}

bc_set bc_derive_set(const deriver *d, const spec_set *spec) {
    bc_set set = spec->built_in != NULL ? *spec->built_in : (bc_set){.shape = spec->shape};
    set.name = spec->name;
    set.title = spec->title;
    set.aliases = spec->aliases;
    set.unimarc = spec->unimarc;
    set.is_ascii = spec->is_ascii;
    set.is_loaded = !spec->is_standard;
    if (spec->built_in == NULL) {
        set.chart = bc_derive_chart(d->memory, spec);
        derive_values(d, spec, &set);
        derive_compositions(d, spec, &set);
    }
    if (spec->shape != BC_SET_MULTIBYTE && spec->shape != BC_SET_CONTROLS) {
        derive_planes(d, spec, &set);
    }
    return set;
}
