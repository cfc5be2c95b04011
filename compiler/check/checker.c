#include "check/checker.h"

#include <stdlib.h>

#include "base/ascii.h"

void bc_sort_items(void *items, size_t count, size_t size,
                   int (*compare)(const void *, const void *)) {
    if (count > 1) {
        qsort(items, count, size, compare);
    }
}

/* `others` could have been imported, so they are suggested too. */
static void complain_of_name(checker *c, word name, const char *what, names known, names others) {
    for (size_t i = 0; i < others.count; i++) {
        *BC_ARENA_PUSH(c->memory, known.items, known.count) = others.items[i];
    }
    bc_complain_unknown(c->found, name.where, what, name.text, known);
}

spec_set *bc_resolve_set(checker *c, word name) {
    const model *specs = c->specs;
    for (size_t i = 0; i < specs->set_count; i++) {
        if (bc_is_called(name.text, specs->sets[i].name, specs->sets[i].aliases)) {
            return &specs->sets[i];
        }
    }
    names known = {0};
    for (size_t i = 0; i < specs->set_count; i++) {
        *BC_ARENA_PUSH(c->memory, known.items, known.count) = specs->sets[i].name;
    }
    complain_of_name(c, name, "set", known, c->tree->other_sets);
    return NULL;
}

spec_encoding *bc_resolve_encoding(checker *c, word name) {
    const model *specs = c->specs;
    names known = {0};
    for (size_t i = 0; i < specs->encoding_count; i++) {
        spec_encoding *encoding = &specs->encodings[i];
        if (bc_is_called(name.text, encoding->name, encoding->aliases)) {
            return encoding;
        }
        *BC_ARENA_PUSH(c->memory, known.items, known.count) = encoding->name;
    }
    complain_of_name(c, name, "encoding", known, c->tree->other_encodings);
    return NULL;
}

bool bc_set_can_write(const spec_set *set, uint32_t code_point) {
    for (size_t i = 0; set != NULL && i < set->row_count; i++) {
        const spec_row *row = &set->rows[i];
        if (row->code_point == code_point && !row->is_mark && !row->decode_only) {
            return true;
        }
    }
    return false;
}
