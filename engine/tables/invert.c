#include "tables/invert.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "tables/combining_class.h"
#include "tables/normal_tables.h"

enum {
    ALL_PAGES = BC_MAX_CODE_POINT / BC_PAGE_SIZE + 1
};

typedef struct node {
    bc_mapping mapping;
    uint32_t next; /* an index in `nodes`, or 0 */
} node;

/* Mappings come in order of place and are wanted in order of character. A list for each character
 * gets them there without a sort, which would take most of the time for EACC. */
typedef struct inverter {
    bc_arena *memory;
    const bc_encoding *encoding;
    uint32_t **heads; /* by page, or NULL; then by character, the index of its first node, or 0 */
    size_t page_end;  /* past the last page that is used */
    size_t page_count;
    node *nodes;
    size_t node_count;
    bc_composition *compositions;
    size_t composition_count;
} inverter;

static uint32_t *head_of(inverter *all, uint32_t code_point) {
    size_t page = code_point / BC_PAGE_SIZE;
    if (all->heads[page] == NULL) {
        all->heads[page] = bc_arena_alloc(all->memory, BC_PAGE_SIZE, sizeof(uint32_t));
        all->page_end = page < all->page_end ? all->page_end : page + 1;
        all->page_count++;
    }
    return &all->heads[page][code_point % BC_PAGE_SIZE];
}

static void add_mapping(inverter *all, uint32_t code_point, bc_mapping_kind kind, size_t place,
                        uint32_t target) {
    all->nodes = bc_arena_grow(all->memory, all->nodes, all->node_count, sizeof *all->nodes);
    uint32_t *link = head_of(all, code_point);
    for (; *link != 0; link = &all->nodes[*link].next) {
        bc_mapping earlier = all->nodes[*link].mapping;
        /* A second one would never be taken, and would let a page grow without bound. */
        if (earlier.kind == kind && earlier.place == place && kind != BC_MAPS_PART) {
            return;
        }
    }
    *link = (uint32_t)all->node_count;
    all->nodes[all->node_count++].mapping =
        (bc_mapping){target & 0xFFFFFF, (unsigned)place % BC_PLACES, kind & 7};
}

/* In the left half, SPACE and DEL hide two positions of a 96-set. */
static bool can_write_code(const inverter *all, uint32_t code) {
    return !all->encoding->seven_bit || (code != ' ' && code != BC_DELETE);
}

static void add_composition(inverter *all, const bc_chart_row *row) {
    const bc_decomposition *found = bc_decomposition_of(row->code_point);
    if (found != NULL && found->parts[1] != 0 && found->parts[2] == 0 &&
        bc_combining_class(found->parts[0]) == 0 && !row->is_mark) {
        head_of(all, found->parts[1]);
        *BC_ARENA_PUSH(all->memory, all->compositions, all->composition_count) =
            (bc_composition){found->parts[0], found->parts[1], row->code_point};
    }
}

static void add_chart(inverter *all, const bc_chart *chart, size_t place) {
    for (size_t i = 0; i < chart->row_count; i++) {
        const bc_chart_row *row = &chart->rows[i];
        if (row->code_point != 0 && !row->decode_only && can_write_code(all, row->code)) {
            add_mapping(all, row->code_point, BC_MAPS_EXACT, place, row->code);
            add_composition(all, row);
        }
    }
    for (size_t i = 0; i < chart->fallback_count; i++) {
        const bc_fallback *fallback = &chart->fallbacks[i];
        if (can_write_code(all, fallback->code)) {
            add_mapping(all, fallback->code_point, fallback->kind, place, fallback->code);
        }
    }
}

static void add_set(inverter *all, bc_repertoire *repertoire, const bc_set *set, size_t place) {
    for (size_t lower = 0; lower < place; lower++) {
        if (repertoire->sets[lower] == set) {
            return; /* as for NULL, since BC_PLACE_NONE is empty */
        }
    }
    repertoire->sets[place] = set;
    add_chart(all, set->chart, place);
}

static bool has_mapping(const inverter *all, uint32_t code_point) {
    const uint32_t *page = all->heads[code_point / BC_PAGE_SIZE];
    return page != NULL && page[code_point % BC_PAGE_SIZE] != 0;
}

static bool can_spell_parts(const inverter *all, const bc_decomposition *whole) {
    for (size_t i = 0; whole != NULL && i < BC_MAX_DECOMPOSITION && whole->parts[i] != 0; i++) {
        if (!has_mapping(all, whole->parts[i]) &&
            !can_spell_parts(all, bc_decomposition_of(whole->parts[i]))) {
            return false;
        }
    }
    return whole != NULL;
}

/* Only those of use are kept, so that a standalone engine need not hold all of Unicode's. */
static void add_decompositions(inverter *all) {
    for (size_t i = 0; i < bc_decomposition_count; i++) {
        const bc_decomposition *whole = &bc_decompositions[i];
        bool is_of_use = can_spell_parts(all, whole);
        for (size_t k = 0; is_of_use && k < BC_MAX_DECOMPOSITION && whole->parts[k] != 0; k++) {
            add_mapping(all, whole->code_point, BC_MAPS_PART, BC_PLACE_NONE, whole->parts[k]);
        }
    }
}

static void flatten_lists(const inverter *all, bc_repertoire *repertoire) {
    uint16_t *index = bc_arena_alloc(all->memory, all->page_end, sizeof *index);
    bc_mapping_page *pages = bc_arena_alloc(all->memory, all->page_count + 1, sizeof *pages);
    bc_mapping *mappings = bc_arena_alloc(all->memory, all->node_count, sizeof *mappings);
    uint32_t count = 0;
    bc_mapping_page *page = pages;
    for (size_t key = 0; key < all->page_end; key++) {
        if (all->heads[key] == NULL) {
            continue;
        }
        index[key] = (uint16_t)(++page - pages);
        page->start = count;
        for (size_t i = 0; i < BC_PAGE_SIZE; i++) {
            for (uint32_t at = all->heads[key][i]; at != 0; at = all->nodes[at].next) {
                mappings[count++] = all->nodes[at].mapping;
            }
            page->offsets[i + 1] = (uint16_t)(count - page->start);
        }
    }
    repertoire->page_index = index;
    repertoire->page_index_size = all->page_end;
    repertoire->pages = pages;
    repertoire->page_count = all->page_count + 1;
    repertoire->mappings = mappings;
    repertoire->mapping_count = count;
}

static int by_parts(const void *left, const void *right) {
    const bc_composition *a = left;
    const bc_composition *b = right;
    int order = bc_compare_numbers(a->first, b->first);
    order = order != 0 ? order : bc_compare_numbers(a->second, b->second);
    return order != 0 ? order : bc_compare_numbers(a->composed, b->composed);
}

bc_repertoire bc_invert_sets(bc_arena *memory, const bc_encoding *encoding) {
    bc_repertoire repertoire = {.page_count = 0};
    inverter all = {memory, encoding,
                    .heads = bc_arena_alloc(memory, ALL_PAGES, sizeof(uint32_t *))};
    BC_ARENA_PUSH(memory, all.nodes, all.node_count)->next = 0; /* so that 0 can end a list */
    head_of(&all, 0);
    head_of(&all, BC_DELETE);
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        add_set(&all, &repertoire, encoding->slots[slot], BC_PLACE_G0 + slot);
    }
    add_set(&all, &repertoire, encoding->controls, BC_PLACE_CONTROLS);
    for (size_t i = 0; i < encoding->call_count; i++) {
        add_set(&all, &repertoire, encoding->calls[i].set, BC_PLACE_CALLS + i);
    }
    for (size_t i = 0; i < encoding->rules->translit_count; i++) {
        const bc_translit *rule = &encoding->rules->translits[i];
        add_mapping(&all, rule->from, BC_MAPS_STAND_IN, BC_PLACE_NONE, rule->to);
    }
    add_decompositions(&all);
    flatten_lists(&all, &repertoire);
    if (all.compositions != NULL) {
        qsort(all.compositions, all.composition_count, sizeof *all.compositions, by_parts);
    }
    repertoire.compositions = all.compositions;
    repertoire.composition_count = all.composition_count;
    return repertoire;
}
