/* A set's rows in the form that the engine keeps them. */
#include <string.h>

#include "derive/deriver.h"
#include "tables/normal_tables.h"

typedef struct fallbacks {
    bc_arena *memory;
    bc_fallback *items;
    size_t count;
} fallbacks;

static void add_fallbacks(fallbacks *all, const spec_row *row, bc_mapping_kind kind,
                          const uint32_t *characters, size_t count) {
    for (size_t i = 0; i < count; i++) {
        *BC_ARENA_PUSH(all->memory, all->items, all->count) =
            (bc_fallback){characters[i], row->code, kind};
    }
}

static void add_row_fallbacks(fallbacks *all, const spec_row *row) {
    add_fallbacks(all, row, BC_MAPS_SIMILAR, row->translits.items, row->translits.count);
    add_fallbacks(all, row, BC_MAPS_ACCEPTED, row->accepts.items, row->accepts.count);
    add_fallbacks(all, row, BC_MAPS_ALONE, &row->alone, row->alone != 0);
    /* Unicode has some characters twice. NFC text has U+03A9 where a set may have U+2126, the ohm.
     */
    const bc_decomposition *same = bc_decomposition_of(row->code_point);
    if (same != NULL && same->parts[1] == 0 && !row->decode_only) {
        add_fallbacks(all, row, BC_MAPS_ACCEPTED, same->parts, 1);
    }
}

const bc_chart *bc_derive_chart(bc_arena *memory, const spec_set *set) {
    size_t most = 1;
    for (size_t i = 0; i < set->row_count; i++) {
        most += strlen(set->rows[i].name) + 1;
    }
    char *text = bc_arena_alloc(memory, most, 1);
    size_t size = 1;
    bc_chart_row *rows = bc_arena_alloc(memory, set->row_count, sizeof *rows);
    fallbacks all = {.memory = memory};
    for (size_t i = 0; i < set->row_count; i++) {
        const spec_row *row = &set->rows[i];
        rows[i] = (bc_chart_row){row->code, row->code_point, 0, row->is_mark, row->decode_only};
        if (row->name[0] != '\0') {
            rows[i].name = (uint32_t)size;
            size = (size_t)(stpcpy(text + size, row->name) + 1 - text);
        }
        add_row_fallbacks(&all, row);
    }
    bc_chart *chart = bc_arena_alloc(memory, 1, sizeof *chart);
    *chart = (bc_chart){rows, set->row_count, text, size, all.items, all.count};
    return chart;
}
