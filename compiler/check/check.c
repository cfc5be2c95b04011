#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "check/checker.h"
#include "syntax/spelling.h"

void sort_items(void *items, size_t count, size_t size,
                int (*compare)(const void *, const void *)) {
    if (count > 1) {
        qsort(items, count, size, compare);
    }
}

uint8_t unicode_combining_class(uint32_t code_point) {
    return (uint8_t)utf8proc_get_property((utf8proc_int32_t)code_point)->combining_class;
}

spec_set *resolve_set(checker *c, word name) {
    const char *known[2 * MODEL_MAX_SETS];
    size_t count = 0;
    for (size_t i = 0; i < c->specs->set_count; i++) {
        spec_set *set = &c->specs->sets[i];
        if (is_called(name.text, set->name, set->aliases)) {
            return set;
        }
        known[count++] = set->name;
    }
    for (size_t i = 0; i < c->tree->other_sets.count && i < MODEL_MAX_SETS; i++) {
        known[count++] = c->tree->other_sets.items[i];
    }
    complain_unknown(c->found, name.where, "set", name.text, (names){known, count});
    return NULL;
}

static int compare_places(location a, location b) {
    int order = strcmp(a.file->path, b.file->path);
    return order != 0 ? order : compare_numbers(a.offset, b.offset);
}

/* Sets and encodings both begin with their heading. */
static int by_name(const void *left, const void *right) {
    const word *a = &((const heading *)left)->name;
    const word *b = &((const heading *)right)->name;
    int order = strcmp(a->text, b->text);
    return order != 0 ? order : compare_places(a->where, b->where);
}

static int by_loose_name(const void *left, const void *right) {
    const word *a = left;
    const word *b = right;
    int order = compare_names(a->text, b->text);
    return order != 0 ? order : compare_places(a->where, b->where);
}

typedef struct words {
    word *items;
    size_t count;
} words;

/* Adds all that a heading is called to `taken`, and returns its aliases. */
static names collect_names(checker *c, const heading *head, words *taken) {
    names aliases = {0};
    *ARENA_PUSH(c->memory, taken->items, taken->count) = head->name;
    for (size_t i = 0; i < head->alias_count; i++) {
        *ARENA_PUSH(c->memory, taken->items, taken->count) = head->aliases[i];
        *ARENA_PUSH(c->memory, aliases.items, aliases.count) = head->aliases[i].text;
    }
    return aliases;
}

static void check_names_differ(checker *c, words taken, const char *what) {
    sort_items(taken.items, taken.count, sizeof *taken.items, by_loose_name);
    for (size_t i = 1; i < taken.count; i++) {
        const word *earlier = &taken.items[i - 1];
        if (compare_names(earlier->text, taken.items[i].text) == 0) {
            complain_twice(c->found, taken.items[i].where, earlier->where,
                           "%s is already called '%s', and case and punctuation do not count", what,
                           earlier->text);
        }
    }
}

static const char *text_or(word given, const char *otherwise) {
    return given.text != NULL ? given.text : otherwise;
}

static void name_sets(checker *c) {
    syntax *tree = c->tree;
    words taken = {0};
    sort_items(tree->sets, tree->set_count, sizeof *tree->sets, by_name);
    c->specs->set_count = tree->set_count;
    c->specs->sets = arena_alloc(c->memory, tree->set_count, sizeof(spec_set));
    for (size_t i = 0; i < tree->set_count; i++) {
        const draft_set *draft = &tree->sets[i];
        const heading *head = &draft->heading;
        c->specs->sets[i] = (spec_set){.where = head->name.where,
                                       .name = head->name.text,
                                       .title = text_or(head->title, head->name.text),
                                       .aliases = collect_names(c, head, &taken),
                                       .unimarc = text_or(draft->unimarc, ""),
                                       .final = text_or(draft->final, ""),
                                       .shape = draft->shape};
    }
    check_names_differ(c, taken, "a set");
}

static void name_encodings(checker *c) {
    syntax *tree = c->tree;
    words taken = {0};
    sort_items(tree->encodings, tree->encoding_count, sizeof *tree->encodings, by_name);
    c->specs->encoding_count = tree->encoding_count;
    c->specs->encodings = arena_alloc(c->memory, tree->encoding_count, sizeof(spec_encoding));
    for (size_t i = 0; i < tree->encoding_count; i++) {
        const heading *head = &tree->encodings[i].heading;
        c->specs->encodings[i] = (spec_encoding){.where = head->name.where,
                                                 .name = head->name.text,
                                                 .title = text_or(head->title, head->name.text),
                                                 .aliases = collect_names(c, head, &taken)};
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
            complain_twice(c->found, draft->final.where, c->tree->sets[i].final.where,
                           "%s has the same final", other->name);
        }
        if (set->unimarc[0] != '\0' && strcmp(set->unimarc, other->unimarc) == 0) {
            complain_twice(c->found, draft->unimarc.where, c->tree->sets[i].unimarc.where,
                           "%s has the same UNIMARC code", other->name);
        }
    }
}

static bool is_within_limits(const syntax *tree, mistakes *found) {
    if (tree->set_count > MODEL_MAX_SETS) {
        complain(found, tree->sets[MODEL_MAX_SETS].heading.name.where,
                 "there can be at most %d sets", MODEL_MAX_SETS);
    }
    if (tree->encoding_count > CHECK_MAX_ENCODINGS) {
        complain(found, tree->encodings[CHECK_MAX_ENCODINGS].heading.name.where,
                 "there can be at most %d encodings", CHECK_MAX_ENCODINGS);
    }
    return tree->set_count <= MODEL_MAX_SETS && tree->encoding_count <= CHECK_MAX_ENCODINGS;
}

void check_syntax(syntax *tree, model *specs, mistakes *found) {
    *specs = (model){0};
    if (!is_within_limits(tree, found)) {
        return;
    }
    checker c = {.memory = found->memory, .found = found, .tree = tree, .specs = specs};
    check_rules(&c);
    name_sets(&c);
    name_encodings(&c);
    for (size_t i = 0; i < specs->set_count; i++) {
        check_set(&c, i);
        check_labels_differ(&c, i);
    }
    for (size_t i = 0; i < specs->encoding_count; i++) {
        check_encoding(&c, i);
    }
}

bool load_specs(arena *memory, const source *files, size_t count, FILE *messages, model *specs) {
    mistakes found = {.memory = memory};
    syntax tree = {0};
    for (size_t i = 0; i < count; i++) {
        parse_file(&tree, &files[i], &found);
    }
    check_syntax(&tree, specs, &found);
    print_mistakes(messages, &found);
    return found.count == 0;
}
