#include "check/check.h"

#include <string.h>

#include "base/ascii.h"
#include "check/checker.h"

/* Sets and encodings both begin with their heading. */
static int by_name(const void *left, const void *right) {
    const word *a = &((const heading *)left)->name;
    const word *b = &((const heading *)right)->name;
    int order = strcmp(a->text, b->text);
    return order != 0 ? order : bc_compare_locations(a->where, b->where);
}

static int by_loose_name(const void *left, const void *right) {
    const word *a = left;
    const word *b = right;
    int order = bc_compare_names(a->text, b->text);
    return order != 0 ? order : bc_compare_locations(a->where, b->where);
}

typedef struct words {
    word *items;
    size_t count;
} words;

/* Adds all that a heading is called to `taken`, and returns its aliases. */
static const char *const *collect_names(checker *c, const heading *head, words *taken) {
    const char **aliases = bc_arena_alloc(c->memory, head->alias_count + 1, sizeof *aliases);
    *BC_ARENA_PUSH(c->memory, taken->items, taken->count) = head->name;
    for (size_t i = 0; i < head->alias_count; i++) {
        *BC_ARENA_PUSH(c->memory, taken->items, taken->count) = head->aliases[i];
        aliases[i] = head->aliases[i].text;
    }
    return aliases;
}

static void check_names_differ(checker *c, words taken, const char *what) {
    bc_sort_items(taken.items, taken.count, sizeof *taken.items, by_loose_name);
    for (size_t i = 1; i < taken.count; i++) {
        const word *earlier = &taken.items[i - 1];
        if (bc_compare_names(earlier->text, taken.items[i].text) == 0) {
            bc_complain_twice(c->found, taken.items[i].where, earlier->where,
                              "%s is already called '%s', and case and punctuation do not count",
                              what, earlier->text);
        }
    }
}

static const char *text_or(word given, const char *otherwise) {
    return given.text != NULL ? given.text : otherwise;
}

static void name_sets(checker *c) {
    syntax *tree = c->tree;
    words taken = {0};
    bc_sort_items(tree->sets, tree->set_count, sizeof *tree->sets, by_name);
    c->specs->set_count = tree->set_count;
    c->specs->sets = bc_arena_alloc(c->memory, tree->set_count, sizeof(spec_set));
    c->set_progress = bc_arena_alloc(c->memory, tree->set_count, sizeof(check_progress));
    for (size_t i = 0; i < tree->set_count; i++) {
        const draft_set *draft = &tree->sets[i];
        const heading *head = &draft->heading;
        c->specs->sets[i] = (spec_set){.where = head->name.where,
                                       .name = head->name.text,
                                       .title = text_or(head->title, head->name.text),
                                       .aliases = collect_names(c, head, &taken),
                                       .is_standard = head->is_standard,
                                       .unimarc = text_or(draft->unimarc, ""),
                                       .final = text_or(draft->final, ""),
                                       .shape = draft->shape,
                                       .built_in = draft->built_in};
    }
    check_names_differ(c, taken, "a set");
}

static void name_encodings(checker *c) {
    syntax *tree = c->tree;
    words taken = {0};
    bc_sort_items(tree->encodings, tree->encoding_count, sizeof *tree->encodings, by_name);
    c->specs->encoding_count = tree->encoding_count;
    c->specs->encodings = bc_arena_alloc(c->memory, tree->encoding_count, sizeof(spec_encoding));
    c->encoding_progress = bc_arena_alloc(c->memory, tree->encoding_count, sizeof(check_progress));
    for (size_t i = 0; i < tree->encoding_count; i++) {
        const heading *head = &tree->encodings[i].heading;
        c->specs->encodings[i] = (spec_encoding){.where = head->name.where,
                                                 .name = head->name.text,
                                                 .title = text_or(head->title, head->name.text),
                                                 .aliases = collect_names(c, head, &taken),
                                                 .is_standard = head->is_standard};
    }
    check_names_differ(c, taken, "an encoding");
}

/* Escapes tell the shapes apart, so only sets of one shape can clash over a final. */
static void check_labels_differ(checker *c, size_t index) {
    const spec_set *set = &c->specs->sets[index];
    const draft_set *draft = &c->tree->sets[index];
    for (size_t i = 0; i < index; i++) {
        const spec_set *other = &c->specs->sets[i];
        if (set->final[0] != '\0' && set->shape == other->shape &&
            strcmp(set->final, other->final) == 0) {
            bc_complain_twice(c->found, draft->final.where, c->tree->sets[i].final.where,
                              "%s has the same final", other->name);
        }
        if (set->unimarc[0] != '\0' && strcmp(set->unimarc, other->unimarc) == 0) {
            bc_complain_twice(c->found, draft->unimarc.where, c->tree->sets[i].unimarc.where,
                              "%s has the same UNIMARC code", other->name);
        }
    }
}

/* What is imported comes last, and does not count. */
static bool is_within_limits(const syntax *tree, mistakes *found) {
    size_t before = found->count;
    if (tree->set_count > MODEL_MAX_SETS && !tree->sets[MODEL_MAX_SETS].heading.is_standard) {
        bc_complain(found, tree->sets[MODEL_MAX_SETS].heading.name.where,
                    "there can be at most %d sets", MODEL_MAX_SETS);
    }
    if (tree->encoding_count > MODEL_MAX_ENCODINGS &&
        !tree->encodings[MODEL_MAX_ENCODINGS].heading.is_standard) {
        bc_complain(found, tree->encodings[MODEL_MAX_ENCODINGS].heading.name.where,
                    "there can be at most %d encodings", MODEL_MAX_ENCODINGS);
    }
    return found->count == before;
}

model bc_check_syntax(syntax *tree, mistakes *found) {
    model specs = {0};
    if (!is_within_limits(tree, found)) {
        return specs;
    }
    checker c = {.memory = found->memory, .found = found, .tree = tree, .specs = &specs};
    bc_check_rules(&c);
    name_sets(&c);
    name_encodings(&c);
    for (size_t i = 0; i < specs.set_count; i++) {
        bc_check_set(&c, i);
        check_labels_differ(&c, i);
    }
    for (size_t i = 0; i < specs.encoding_count; i++) {
        bc_check_encoding(&c, i);
    }
    bc_check_combination(&c);
    return specs;
}
