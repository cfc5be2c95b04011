/* The tables that decode a set. */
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
        bc_derive_planes(d, spec, &set);
    }
    return set;
}
