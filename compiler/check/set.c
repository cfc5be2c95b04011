/* Builds each set from its own rows and those it inherits, and proves it invertible. */
#include "check/checker.h"

static int by_code(const void *left, const void *right) {
    const spec_row *a = &((const draft_row *)left)->row;
    const spec_row *b = &((const draft_row *)right)->row;
    int order = compare_numbers(a->code, b->code);
    return order != 0 ? order : compare_numbers(a->where.offset, b->where.offset);
}

/* Leaves the draft's rows in order of code, without those that have no place in the set. */
static void check_own_rows(checker *c, draft_set *draft, set_shape shape) {
    size_t placed = 0;
    for (size_t i = 0; i < draft->row_count; i++) {
        if (check_row(c, &draft->rows[i], shape)) {
            draft->rows[placed++] = draft->rows[i];
        }
    }
    sort_items(draft->rows, placed, sizeof *draft->rows, by_code);
    size_t kept = 0;
    for (size_t i = 0; i < placed; i++) {
        const spec_row *row = &draft->rows[i].row;
        if (kept > 0 && draft->rows[kept - 1].row.code == row->code) {
            complain_twice(c->found, row->where, draft->rows[kept - 1].row.where,
                           "this position is given twice");
        } else {
            draft->rows[kept++] = draft->rows[i];
        }
    }
    draft->heading.damaged |= kept != draft->row_count;
    draft->row_count = kept;
}

static void merge_rows(checker *c, spec_set *set, const draft_set *draft, const spec_set *base) {
    set->rows = arena_alloc(c->memory, draft->row_count + base->row_count, sizeof *set->rows);
    size_t inherited = 0;
    for (size_t i = 0; i < draft->row_count; i++) {
        const draft_row *own = &draft->rows[i];
        while (inherited < base->row_count && base->rows[inherited].code < own->row.code) {
            set->rows[set->row_count++] = base->rows[inherited++];
        }
        bool overrides = inherited < base->row_count && base->rows[inherited].code == own->row.code;
        inherited += overrides;
        if (!own->is_unassigned) {
            set->rows[set->row_count++] = own->row;
        } else if (!overrides && !draft->heading.damaged) {
            complain(c->found, own->value, "'unassigned' removes an inherited row; there is none");
        }
    }
    while (inherited < base->row_count) {
        set->rows[set->row_count++] = base->rows[inherited++];
    }
}

/* One reason for an encoder to write a row. */
typedef struct claim {
    uint32_t code_point;
    bool is_own; /* not inherited, so the place to report a clash */
    const spec_row *row;
} claim;

typedef struct claims {
    claim *items;
    size_t count;
} claims;

static int by_code_point(const void *left, const void *right) {
    const claim *a = left;
    const claim *b = right;
    int order = compare_numbers(a->code_point, b->code_point);
    order = order != 0 ? order : a->is_own - b->is_own;
    return order != 0 ? order : compare_numbers(a->row->where.offset, b->row->where.offset);
}

static void add_claims(checker *c, claims *all, claim by, const uint32_t *values, size_t count) {
    for (size_t i = 0; i < count && values[i] != 0; i++) {
        by.code_point = values[i];
        *ARENA_PUSH(c->memory, all->items, all->count) = by;
    }
}

static void check_invertible(checker *c, const spec_set *set) {
    claims all = {0};
    for (size_t i = 0; i < set->row_count; i++) {
        const spec_row *row = &set->rows[i];
        claim by = {.is_own = row->where.file == set->where.file, .row = row};
        if (!row->decode_only) {
            add_claims(c, &all, by, &row->code_point, 1);
            add_claims(c, &all, by, &row->alone, 1);
            add_claims(c, &all, by, row->accepts.items, row->accepts.count);
            add_claims(c, &all, by, row->opens.items, row->opens.count);
        }
    }
    sort_items(all.items, all.count, sizeof *all.items, by_code_point);
    for (size_t i = 1; i < all.count; i++) {
        const claim *later = &all.items[i];
        if (later->code_point == later[-1].code_point) {
            complain_twice(c->found, later->row->where, later[-1].row->where,
                           "%s cannot be inverted: U+%04X has two codes; make one 'decode-only'",
                           set->name, later->code_point);
        }
    }
}

/* Returns an empty set if there is nothing to inherit. */
static const spec_set *resolve_base(checker *c, draft_set *draft, spec_set *set) {
    static const spec_set nothing;
    if (draft->extends.text == NULL) {
        return &nothing;
    }
    const spec_set *base = resolve_set(c, draft->extends);
    if (base == NULL) {
        draft->heading.damaged = true;
        return &nothing;
    }
    size_t index = (size_t)(base - c->specs->sets);
    check_set(c, index);
    if (c->progress[index] == SET_STARTED) {
        complain(c->found, draft->extends.where, "%s ends up extending itself", set->name);
    } else if (draft->shape_at.file != NULL && draft->shape != base->shape) {
        complain(c->found, draft->shape_at, "a set has the shape of the set that it extends");
    }
    set->shape = base->shape;
    draft->heading.damaged |= c->progress[index] != SET_SOUND;
    return c->progress[index] == SET_SOUND ? base : &nothing;
}

static void check_count(checker *c, const draft_set *draft, const spec_set *set) {
    if (set->row_count == 0) {
        complain(c->found, set->where, "%s has no rows", set->name);
    } else if (draft->count_at.file == NULL) {
        complain(c->found, set->where, "%s needs a 'count' line; it has %zu rows", set->name,
                 set->row_count);
    } else if (draft->count != set->row_count) {
        complain(c->found, draft->count_at, "the count is %zu, but %s has %zu rows%s", draft->count,
                 set->name, set->row_count,
                 draft->extends.text != NULL ? ", with those that it inherits" : "");
    }
}

void check_set(checker *c, size_t index) {
    if (c->progress[index] != SET_WAITING) {
        return;
    }
    c->progress[index] = SET_STARTED;
    draft_set *draft = &c->tree->sets[index];
    spec_set *set = &c->specs->sets[index];
    const spec_set *base = resolve_base(c, draft, set);
    size_t mistakes_before = c->found->count;
    check_own_rows(c, draft, set->shape);
    if (c->row_total > MODEL_MAX_ROWS) {
        c->progress[index] = SET_FAULTY;
        return;
    }
    merge_rows(c, set, draft, base);
    c->row_total += set->row_count;
    if (c->row_total > MODEL_MAX_ROWS) {
        complain(c->found, set->where, "all sets together can have at most %d rows",
                 MODEL_MAX_ROWS);
    }
    if (!draft->heading.damaged) {
        check_count(c, draft, set);
    }
    check_invertible(c, set);
    if (set->shape != SHAPE_94 && set->shape != SHAPE_96 && draft->unimarc.text != NULL) {
        complain(c->found, draft->unimarc.where, "only a set of 94 or 96 has a UNIMARC code");
    }
    bool is_sound = !draft->heading.damaged && c->found->count == mistakes_before;
    c->progress[index] = is_sound ? SET_SOUND : SET_FAULTY;
}
