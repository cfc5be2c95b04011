/* Turns the rules for fixed pairs and double diacritics into bit masks. */
#include "derive/derive.h"

enum {
    CLASS_ABOVE = 230
};

static bool holds(code_points list, uint32_t code_point) {
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i] == code_point) {
            return true;
        }
    }
    return false;
}

bc_mark describe_mark(const model *specs, const spec_row *row) {
    bool above = row->combining_class == CLASS_ABOVE;
    unsigned inner = 0;
    unsigned outer = 0;
    unsigned side_by_side = 0;
    for (size_t i = 0; above && i < specs->pair_count; i++) {
        inner |= (unsigned)holds(specs->pairs[i].inner, row->code_point) << i;
        outer |= (unsigned)holds(specs->pairs[i].outer, row->code_point) << i;
        side_by_side |= (unsigned)specs->pairs[i].side_by_side << i;
    }
    /* A pair keeps its order when it already is as it must be written: a decoder writes the inner
     * mark first, and an encoder the outer one unless the two stand side by side. */
    bc_mark mark = {
        .code_point = row->code_point,
        .combining_class = row->combining_class,
        .stacking = {[BC_DECODING] = {above, (uint8_t)inner, (uint8_t)outer},
                     [BC_ENCODING] = {above,
                                      (uint8_t)((inner & side_by_side) | (outer & ~side_by_side)),
                                      (uint8_t)((outer & side_by_side) | (inner & ~side_by_side))}},
        .bases = row->bases,
        .alone = row->alone,
    };
    for (size_t i = 0; i < specs->double_count; i++) {
        mark.opens |= (uint8_t)(holds(row->opens, specs->doubles[i].whole) << i);
        mark.closes |= (uint8_t)((row->closes == specs->doubles[i].whole) << i);
    }
    return mark;
}

/* `kind_count` if the mark is of no kind yet. */
static size_t find_kind(const derived *facts, const bc_mark *mark) {
    const bc_pair_masks *known = &facts->pairs[BC_DECODING];
    size_t kind = 0;
    while (kind < facts->kind_count &&
           (known->first[kind] != mark->stacking[BC_DECODING].first ||
            known->second[kind] != mark->stacking[BC_DECODING].second)) {
        kind++;
    }
    return kind;
}

static void add_kind(derived *facts, const bc_mark *mark) {
    size_t kind = find_kind(facts, mark);
    if (kind == facts->kind_count && kind < MARK_KINDS) {
        for (size_t direction = 0; direction < 2; direction++) {
            facts->pairs[direction].first[kind] = mark->stacking[direction].first;
            facts->pairs[direction].second[kind] = mark->stacking[direction].second;
        }
        facts->kind_count++;
    }
}

void derive_mark_kinds(derived *facts) {
    const model *specs = facts->specs;
    facts->kind_count = 1; /* those in no pair */
    for (size_t s = 0; s < specs->set_count; s++) {
        for (size_t r = 0; r < specs->sets[s].row_count; r++) {
            if (specs->sets[s].rows[r].is_mark) {
                bc_mark mark = describe_mark(specs, &specs->sets[s].rows[r]);
                add_kind(facts, &mark);
            }
        }
    }
}

uint8_t class_of_mark(const derived *facts, const spec_row *row) {
    bc_mark mark = describe_mark(facts->specs, row);
    size_t kind = find_kind(facts, &mark);
    if (kind == facts->kind_count || bc_is_half(&mark)) {
        return BC_CLASS_NONE;
    }
    return (uint8_t)(BC_CLASS_MARK | (mark.stacking[BC_DECODING].above ? BC_CLASS_ABOVE : 0) |
                     kind);
}
