/* Turns the rules for fixed pairs and double diacritics into bit masks. */
#include "derive/deriver.h"

/* A pair keeps its order when it already is as it must be written: a decoder writes the inner mark
 * first, and an encoder the outer one unless the two stand side by side. */
static bc_stacking stacking_above(const model *specs, uint32_t code_point, bc_direction direction) {
    bc_stacking stacking = {.above = true};
    for (size_t i = 0; i < specs->pair_count; i++) {
        const spec_pair *pair = &specs->pairs[i];
        bool inner_first = direction == BC_DECODING || pair->side_by_side;
        stacking.first |=
            (uint8_t)(has_code_point(inner_first ? pair->inner : pair->outer, code_point) << i);
        stacking.second |=
            (uint8_t)(has_code_point(inner_first ? pair->outer : pair->inner, code_point) << i);
    }
    return stacking;
}

/* Marks that make the same pairs are of one kind, and kind 0 makes none. Returns the mark's, or
 * else the first that is unused; BC_MARK_KINDS if there is neither. */
static size_t find_kind(const bc_rules *rules, bc_stacking decoding) {
    const bc_pair_masks *known = &rules->pairs[BC_DECODING];
    if ((decoding.first | decoding.second) == 0) {
        return 0;
    }
    size_t kind = 1;
    while (kind < BC_MARK_KINDS && (known->first[kind] | known->second[kind]) != 0 &&
           (known->first[kind] != decoding.first || known->second[kind] != decoding.second)) {
        kind++;
    }
    return kind;
}

static void add_kinds(bc_rules *rules, const model *specs, code_points marks) {
    for (size_t i = 0; i < marks.count; i++) {
        size_t kind = find_kind(rules, stacking_above(specs, marks.items[i], BC_DECODING));
        for (size_t direction = 0; kind < BC_MARK_KINDS && direction < 2; direction++) {
            bc_stacking stacking = stacking_above(specs, marks.items[i], (bc_direction)direction);
            rules->pairs[direction].first[kind] = stacking.first;
            rules->pairs[direction].second[kind] = stacking.second;
        }
    }
}

const bc_rules *bc_derive_rules(bc_arena *memory, const model *specs) {
    bc_rules *rules = bc_arena_alloc(memory, 1, sizeof *rules);
    for (size_t i = 0; i < specs->pair_count; i++) {
        add_kinds(rules, specs, specs->pairs[i].inner);
        add_kinds(rules, specs, specs->pairs[i].outer);
    }
    for (size_t i = 0; i < specs->double_count; i++) {
        const spec_double *rule = &specs->doubles[i];
        rules->doubles[i] = (bc_double){rule->whole, rule->left, rule->right};
    }
    bc_translit *translits = bc_arena_alloc(memory, specs->translit_count, sizeof *translits);
    for (size_t i = 0; i < specs->translit_count; i++) {
        translits[i] = (bc_translit){specs->translits[i].from, specs->translits[i].to};
    }
    rules->translits = translits;
    rules->translit_count = specs->translit_count;
    return rules;
}

bc_mark bc_derive_mark(const deriver *d, const spec_row *row) {
    const model *specs = d->specs;
    bc_mark mark = {.code_point = row->code_point,
                    .combining_class = row->combining_class,
                    .bases = row->bases,
                    .alone = row->alone};
    bool is_above = row->combining_class == BC_COMBINING_ABOVE;
    if (is_above) {
        mark.stacking[BC_DECODING] = stacking_above(specs, row->code_point, BC_DECODING);
        mark.stacking[BC_ENCODING] = stacking_above(specs, row->code_point, BC_ENCODING);
    }
    for (size_t i = 0; i < specs->double_count; i++) {
        mark.opens |= (uint8_t)(has_code_point(row->opens, specs->doubles[i].whole) << i);
        mark.closes |= (uint8_t)((row->closes == specs->doubles[i].whole) << i);
    }
    size_t kind = find_kind(d->rules, mark.stacking[BC_DECODING]);
    if (kind < BC_MARK_KINDS && !bc_is_half(&mark)) {
        mark.class = (uint8_t)(BC_CLASS_MARK | (is_above ? BC_CLASS_ABOVE : 0) | kind);
    }
    return mark;
}
