/* Builds each set from its own rows and those it inherits, and proves it invertible. */
#include "check/checker.h"

static int by_code(const void *left, const void *right) {
    const spec_row *a = &((const draft_row *)left)->row;
    const spec_row *b = &((const draft_row *)right)->row;
    int order = bc_compare_numbers(a->code, b->code);
    return order != 0 ? order : bc_compare_numbers(a->where.offset, b->where.offset);
}

/* Leaves the draft's rows in order of code, without those that have no place in the set. */
static void check_own_rows(checker *c, draft_set *draft, bc_set_shape shape) {
    size_t placed = 0;
    for (size_t i = 0; i < draft->row_count; i++) {
        if (bc_check_row(c, &draft->rows[i], shape)) {
            draft->rows[placed++] = draft->rows[i];
        }
    }
    bc_sort_items(draft->rows, placed, sizeof *draft->rows, by_code);
    size_t kept = 0;
    for (size_t i = 0; i < placed; i++) {
        const spec_row *row = &draft->rows[i].row;
        if (kept > 0 && draft->rows[kept - 1].row.code == row->code) {
            bc_complain_twice(c->found, row->where, draft->rows[kept - 1].row.where,
                              "this position is given twice");
        } else {
            draft->rows[kept++] = draft->rows[i];
        }
    }
    draft->heading.damaged |= kept != draft->row_count;
    draft->row_count = kept;
}

static void merge_rows(checker *c, spec_set *set, const draft_set *draft, const spec_set *base) {
    set->rows = bc_arena_alloc(c->memory, draft->row_count + base->row_count, sizeof *set->rows);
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
            bc_complain(c->found, own->value,
                        "'unassigned' removes an inherited row; there is none");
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
    int order = bc_compare_numbers(a->code_point, b->code_point);
    order = order != 0 ? order : a->is_own - b->is_own;
    return order != 0 ? order : bc_compare_numbers(a->row->where.offset, b->row->where.offset);
}

static void add_claims(checker *c, claims *all, claim by, const uint32_t *values, size_t count) {
    for (size_t i = 0; i < count && values[i] != 0; i++) {
        by.code_point = values[i];
        *BC_ARENA_PUSH(c->memory, all->items, all->count) = by;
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
    bc_sort_items(all.items, all.count, sizeof *all.items, by_code_point);
    for (size_t i = 1; i < all.count; i++) {
        const claim *later = &all.items[i];
        if (later->code_point == later[-1].code_point) {
            bc_complain_twice(c->found, later->row->where, later[-1].row->where,
                              "%s cannot be inverted: U+%04X has two codes; make one 'decode-only'",
                              set->name, later->code_point);
        }
    }
}

/* Returns an empty set if there is nothing to inherit. */
static const spec_set *resolve_base(checker *c, draft_set *draft, spec_set *set) {
    static const spec_set nothing;
    if (draft->heading.extends.text == NULL) {
        return &nothing;
    }
    const spec_set *base = bc_resolve_set(c, draft->heading.extends);
    if (base == NULL) {
        draft->heading.damaged = true;
        return &nothing;
    }
    size_t index = (size_t)(base - c->specs->sets);
    bc_check_set(c, index);
    if (c->set_progress[index] == CHECK_STARTED) {
        bc_complain(c->found, draft->heading.extends.where, "%s ends up extending itself",
                    set->name);
    } else if (draft->shape_at.file != NULL && draft->shape != base->shape) {
        bc_complain(c->found, draft->shape_at, "a set has the shape of the set that it extends");
    }
    set->shape = base->shape;
    draft->heading.damaged |= c->set_progress[index] != CHECK_SOUND;
    set->base = c->set_progress[index] == CHECK_SOUND ? base : NULL;
    return set->base != NULL ? base : &nothing;
}

static void check_count(checker *c, const draft_set *draft, const spec_set *set) {
    if (set->row_count == 0) {
        bc_complain(c->found, set->where, "%s has no rows", set->name);
    } else if (draft->count_at.file == NULL) {
        bc_complain(c->found, set->where, "%s needs a 'count' line; it has %zu rows", set->name,
                    set->row_count);
    } else if (draft->count != set->row_count) {
        bc_complain(c->found, draft->count_at, "the count is %zu, but %s has %zu rows%s",
                    draft->count, set->name, set->row_count,
                    draft->heading.extends.text != NULL ? ", with those that it inherits" : "");
    }
}

static void check_labels(checker *c, const draft_set *draft, bc_set_shape shape) {
    if ((shape == BC_SET_MULTIBYTE || shape == BC_SET_CONTROLS) && draft->unimarc.text != NULL) {
        bc_complain(c->found, draft->unimarc.where,
                    "only a set of 94 or 96, or of 128, has a UNIMARC code");
    }
    if (shape == BC_SET_128 && draft->final.text != NULL) {
        bc_complain(c->found, draft->final.where, "no escape can designate a set of 128");
    }
}

static bool is_ascii(const spec_set *set) {
    for (size_t i = 0; i < set->row_count; i++) {
        if (set->rows[i].code != set->rows[i].code_point || set->rows[i].decode_only) {
            return false;
        }
    }
    return set->shape == BC_SET_94 && set->row_count == 94;
}

void bc_check_set(checker *c, size_t index) {
    if (c->set_progress[index] != CHECK_WAITING) {
        return;
    }
    c->set_progress[index] = CHECK_STARTED;
    draft_set *draft = &c->tree->sets[index];
    spec_set *set = &c->specs->sets[index];
    if (set->built_in != NULL) {
        c->set_progress[index] = CHECK_SOUND;
        return;
    }
    const spec_set *base = resolve_base(c, draft, set);
    size_t mistakes_before = c->found->count;
    check_own_rows(c, draft, set->shape);
    if (c->row_total > MODEL_MAX_ROWS) {
        c->set_progress[index] = CHECK_FAULTY;
        return;
    }
    merge_rows(c, set, draft, base);
    set->is_ascii = is_ascii(set);
    c->row_total += set->is_standard ? 0 : set->row_count;
    if (c->row_total > MODEL_MAX_ROWS) {
        bc_complain(c->found, set->where, "all sets together can have at most %d rows",
                    MODEL_MAX_ROWS);
    }
    if (!draft->heading.damaged) {
        check_count(c, draft, set);
        bc_check_compositions(c, draft, set);
    }
    check_invertible(c, set);
    check_labels(c, draft, set->shape);
    bool is_sound = !draft->heading.damaged && c->found->count == mistakes_before;
    c->set_progress[index] = is_sound ? CHECK_SOUND : CHECK_FAULTY;
}
