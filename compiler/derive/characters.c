/* Inverts the sets, and adds what Unicode says of their characters. */
#include <stdlib.h>
#include <utf8proc.h>

#include "derive/derive.h"

enum {
    LONGEST_DECOMPOSITION = 4,
    FIRST_HANGUL_SYLLABLE = 0xAC00,
    LAST_HANGUL_SYLLABLE = 0xD7A3,
    END_OF_DECOMPOSABLES = 0x30000 /* and of marks */
};

typedef struct parts {
    int32_t items[LONGEST_DECOMPOSITION];
    size_t count;
} parts;

uint8_t combining_class_of(uint32_t code_point) {
    return (uint8_t)utf8proc_get_property((int32_t)code_point)->combining_class;
}

/* None for Hangul, which the engine composes by arithmetic. */
static parts decompose_fully(uint32_t code_point) {
    parts found = {{0}, 0};
    if (code_point < FIRST_HANGUL_SYLLABLE || code_point > LAST_HANGUL_SYLLABLE) {
        int boundary = 0;
        utf8proc_ssize_t count = utf8proc_decompose_char(
            (int32_t)code_point, found.items, LONGEST_DECOMPOSITION, UTF8PROC_DECOMPOSE, &boundary);
        bool decomposes = count > 1 || (count == 1 && found.items[0] != (int32_t)code_point);
        found.count = decomposes && count <= LONGEST_DECOMPOSITION ? (size_t)count : 0;
    }
    return found;
}

/* The one character that the first `count` parts compose to, or 0. */
static int32_t compose_parts(parts some, size_t count) {
    utf8proc_ssize_t left = utf8proc_normalize_utf32(some.items, (utf8proc_ssize_t)count,
                                                     UTF8PROC_COMPOSE | UTF8PROC_STABLE);
    return left == 1 ? some.items[0] : 0;
}

/* One step at a time, so that a set's composed member is found before its own parts. */
static parts decompose_once(uint32_t code_point) {
    parts all = decompose_fully(code_point);
    if (all.count < 2) {
        return all;
    }
    int32_t same = compose_parts(all, all.count);
    if (same != 0 && same != (int32_t)code_point) {
        return (parts){{same}, 1};
    }
    int32_t first = compose_parts(all, all.count - 1);
    return first != 0 ? (parts){{first, all.items[all.count - 1]}, 2} : all;
}

static void add_way(arena *memory, derived *facts, way added) {
    added.sequence = (uint32_t)facts->way_count;
    *ARENA_PUSH(memory, facts->ways, facts->way_count) = added;
}

static void add_code(arena *memory, derived *facts, uint32_t code_point, bc_way_kind kind,
                     const spec_set *set, const spec_row *row) {
    add_way(memory, facts, (way){.code_point = code_point, .kind = kind, .set = set, .row = row});
}

static void add_row(arena *memory, derived *facts, const spec_set *set, const spec_row *row) {
    if (row->code_point == 0) {
        return;
    }
    for (size_t i = 0; i < row->translits.count; i++) {
        add_code(memory, facts, row->translits.items[i], BC_WAY_SIMILAR, set, row);
    }
    for (size_t i = 0; i < row->accepts.count; i++) {
        add_code(memory, facts, row->accepts.items[i], BC_WAY_ACCEPTED, set, row);
    }
    if (row->alone != 0) {
        add_code(memory, facts, row->alone, BC_WAY_ALONE, set, row);
    }
    if (row->decode_only) {
        return;
    }
    add_code(memory, facts, row->code_point, BC_WAY_EXACT, set, row);
    parts made_of = decompose_once(row->code_point);
    uint32_t first = (uint32_t)made_of.items[0];
    if (made_of.count == 1) {
        add_code(memory, facts, first, BC_WAY_ACCEPTED, set, row);
    } else if (made_of.count == 2 && combining_class_of(first) == 0 && !row->is_mark) {
        *ARENA_PUSH(memory, facts->compositions, facts->composition_count) =
            (bc_composition){first, (uint32_t)made_of.items[1], row->code_point};
    }
}

static int compare_numbers(uint32_t a, uint32_t b) {
    return (a > b) - (a < b);
}

static int compare_ways(const void *left, const void *right) {
    const way *a = left;
    const way *b = right;
    int order = compare_numbers(a->code_point, b->code_point);
    order = order != 0 ? order : compare_numbers(a->kind, b->kind);
    return order != 0 ? order : compare_numbers(a->sequence, b->sequence);
}

static int compare_compositions(const void *left, const void *right) {
    const bc_composition *a = left;
    const bc_composition *b = right;
    int order = compare_numbers(a->first, b->first);
    order = order != 0 ? order : compare_numbers(a->second, b->second);
    return order != 0 ? order : compare_numbers(a->composed, b->composed);
}

/* A way that repeats one before it would never be taken, and would let a page grow without bound.
 */
static bool repeats(const way *earlier, const way *later) {
    return earlier->code_point == later->code_point && earlier->kind == later->kind &&
           earlier->set == later->set && later->kind != BC_WAY_PART;
}

static void sort_ways(derived *facts) {
    if (facts->way_count == 0) {
        return;
    }
    qsort(facts->ways, facts->way_count, sizeof *facts->ways, compare_ways);
    size_t kept = 1;
    for (size_t i = 1; i < facts->way_count; i++) {
        if (!repeats(&facts->ways[kept - 1], &facts->ways[i])) {
            facts->ways[kept++] = facts->ways[i];
        }
    }
    facts->way_count = kept;
}

static void sort_compositions(derived *facts) {
    if (facts->composition_count == 0) {
        return;
    }
    bc_composition *all = facts->compositions;
    qsort(all, facts->composition_count, sizeof *all, compare_compositions);
    size_t kept = 1;
    for (size_t i = 1; i < facts->composition_count; i++) {
        if (compare_compositions(&all[kept - 1], &all[i]) != 0) {
            all[kept++] = all[i];
        }
    }
    facts->composition_count = kept;
}

way_run ways_of(const derived *facts, uint32_t code_point) {
    size_t low = 0;
    for (size_t high = facts->way_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (facts->ways[middle].code_point < code_point) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    size_t end = low;
    while (end < facts->way_count && facts->ways[end].code_point == code_point) {
        end++;
    }
    return end == low ? (way_run){NULL, NULL} : (way_run){facts->ways + low, facts->ways + end};
}

static bool can_be_spelt(const bool *has_code, uint32_t code_point);

static bool parts_can_be_spelt(const bool *has_code, parts made_of) {
    for (size_t i = 0; i < made_of.count; i++) {
        if (!can_be_spelt(has_code, (uint32_t)made_of.items[i])) {
            return false;
        }
    }
    return made_of.count != 0;
}

static bool can_be_spelt(const bool *has_code, uint32_t code_point) {
    return has_code[code_point] || parts_can_be_spelt(has_code, decompose_once(code_point));
}

/* Only those of use: whose every part some set has. */
static void add_decompositions(arena *memory, derived *facts) {
    bool *has_code = arena_alloc(memory, END_OF_DECOMPOSABLES, sizeof *has_code);
    for (size_t i = 0; i < facts->way_count; i++) {
        if (facts->ways[i].code_point < END_OF_DECOMPOSABLES) {
            has_code[facts->ways[i].code_point] = true;
        }
    }
    for (uint32_t code_point = 0; code_point < END_OF_DECOMPOSABLES; code_point++) {
        parts made_of = decompose_once(code_point);
        bool is_of_use = parts_can_be_spelt(has_code, made_of);
        for (size_t i = 0; is_of_use && i < made_of.count; i++) {
            add_way(memory, facts,
                    (way){.code_point = code_point,
                          .kind = BC_WAY_PART,
                          .other = (uint32_t)made_of.items[i]});
        }
    }
}

static void add_class_ranges(arena *memory, derived *facts) {
    for (uint32_t code_point = 0; code_point < END_OF_DECOMPOSABLES; code_point++) {
        uint8_t class = combining_class_of(code_point);
        if (code_point == 0 ||
            class != (uint8_t)facts->class_ranges[facts->class_range_count - 1]) {
            *ARENA_PUSH(memory, facts->class_ranges, facts->class_range_count) =
                code_point << 8 | class;
        }
    }
}

void derive_characters(arena *memory, derived *facts) {
    const model *specs = facts->specs;
    for (const spec_set *set = specs->sets; set != specs->sets + specs->set_count; set++) {
        for (size_t i = 0; i < set->row_count; i++) {
            add_row(memory, facts, set, &set->rows[i]);
        }
    }
    for (size_t i = 0; i < specs->translit_count; i++) {
        const spec_translit *rule = &specs->translits[i];
        add_way(memory, facts,
                (way){.code_point = rule->from, .kind = BC_WAY_STAND_IN, .other = rule->to});
    }
    add_decompositions(memory, facts);
    sort_ways(facts);
    sort_compositions(facts);
    add_class_ranges(memory, facts);
}
