#include "check/import.h"

#include <string.h>

#include "check/checker.h"
#include "syntax/spelling.h"

typedef struct importer {
    arena *memory;
    syntax *tree;
    const syntax *standard;
    syntax own; /* the tree as it was given */
} importer;

static bool answers_to(const heading *head, const char *name) {
    for (size_t i = 0; i < head->alias_count; i++) {
        if (compare_names(name, head->aliases[i].text) == 0) {
            return true;
        }
    }
    return compare_names(name, head->name.text) == 0;
}

bool has_encoding(const syntax *tree, const char *name) {
    for (size_t i = 0; i < tree->encoding_count; i++) {
        if (answers_to(&tree->encodings[i].heading, name)) {
            return true;
        }
    }
    return false;
}

static void import_encoding(importer *im, const char *name) {
    for (size_t i = 0; i < im->standard->encoding_count; i++) {
        if (answers_to(&im->standard->encodings[i].heading, name)) {
            *ARENA_PUSH(im->memory, im->tree->encodings, im->tree->encoding_count) =
                im->standard->encodings[i];
        }
    }
}

/* The number of sets if there is no such set. */
static size_t set_index(const syntax *tree, const char *name) {
    size_t index = 0;
    while (index < tree->set_count && !answers_to(&tree->sets[index].heading, name)) {
        index++;
    }
    return index;
}

static bool has_set(const syntax *tree, const char *name) {
    return set_index(tree, name) < tree->set_count;
}

static bool same_text(word a, word b) {
    return a.text != NULL && b.text != NULL && strcmp(a.text, b.text) == 0;
}

/* A set that extends another has no shape of its own until it is checked. */
static set_shape shape_of(const importer *im, const draft_set *set) {
    for (size_t depth = 0; depth < MODEL_MAX_SETS && set->extends.text != NULL; depth++) {
        const char *base = set->extends.text;
        const syntax *home = has_set(&im->own, base) ? &im->own : im->standard;
        if (has_set(home, base)) {
            set = &home->sets[set_index(home, base)];
        }
    }
    return set->shape;
}

static draft_set without_taken_labels(const importer *im, draft_set set) {
    const heading given = set.heading;
    set.heading.aliases = NULL;
    set.heading.alias_count = 0;
    for (size_t i = 0; i < given.alias_count; i++) {
        if (!has_set(&im->own, given.aliases[i].text)) {
            *ARENA_PUSH(im->memory, set.heading.aliases, set.heading.alias_count) =
                given.aliases[i];
        }
    }
    for (size_t i = 0; i < im->own.set_count; i++) {
        const draft_set *own = &im->own.sets[i];
        if (same_text(own->final, set.final) && shape_of(im, own) == set.shape) {
            set.final = (word){0};
        }
        if (same_text(own->unimarc, set.unimarc)) {
            set.unimarc = (word){0};
        }
    }
    return set;
}

static void import_set(importer *im, word name) {
    if (name.text == NULL || has_set(im->tree, name.text) || !has_set(im->standard, name.text)) {
        return;
    }
    const draft_set *set = &im->standard->sets[set_index(im->standard, name.text)];
    if (!has_set(im->tree, set->heading.name.text)) {
        draft_set copy = without_taken_labels(im, *set);
        *ARENA_PUSH(im->memory, im->tree->sets, im->tree->set_count) = copy;
    }
}

static void import_sets(importer *im) {
    for (size_t i = 0; i < im->tree->encoding_count; i++) {
        const draft_encoding *encoding = &im->tree->encodings[i];
        for (size_t slot = 0; slot < MODEL_SLOTS; slot++) {
            import_set(im, encoding->slots[slot]);
        }
        import_set(im, encoding->controls);
        for (size_t call = 0; call < encoding->call_count; call++) {
            import_set(im, encoding->calls[call].set);
        }
    }
    for (size_t i = 0; i < im->standard->set_count; i++) {
        const draft_set *set = &im->standard->sets[i];
        if (set->final.text != NULL) {
            import_set(im, set->heading.name);
        }
        *ARENA_PUSH(im->memory, im->tree->other_sets.items, im->tree->other_sets.count) =
            set->heading.name.text;
    }
    for (size_t i = 0; i < im->tree->set_count; i++) {
        import_set(im, im->tree->sets[i].extends);
    }
}

static bool has_pair(const syntax *tree, const spec_pair *rule) {
    for (size_t i = 0; i < tree->pair_count; i++) {
        if (pairs_overlap(&tree->pairs[i], rule)) {
            return true;
        }
    }
    return false;
}

static bool has_double(const syntax *tree, const spec_double *rule) {
    for (size_t i = 0; i < tree->double_count; i++) {
        if (doubles_overlap(&tree->doubles[i], rule)) {
            return true;
        }
    }
    return false;
}

static bool has_translit(const syntax *tree, const spec_translit *rule) {
    for (size_t i = 0; i < tree->translit_count; i++) {
        if (tree->translits[i].from == rule->from) {
            return true;
        }
    }
    return false;
}

static void import_rules(importer *im) {
    const syntax *standard = im->standard;
    syntax *tree = im->tree;
    for (size_t i = 0; i < standard->pair_count; i++) {
        if (!has_pair(&im->own, &standard->pairs[i])) {
            *ARENA_PUSH(im->memory, tree->pairs, tree->pair_count) = standard->pairs[i];
        }
    }
    for (size_t i = 0; i < standard->double_count; i++) {
        if (!has_double(&im->own, &standard->doubles[i])) {
            *ARENA_PUSH(im->memory, tree->doubles, tree->double_count) = standard->doubles[i];
        }
    }
    for (size_t i = 0; i < standard->translit_count; i++) {
        if (!has_translit(&im->own, &standard->translits[i])) {
            *ARENA_PUSH(im->memory, tree->translits, tree->translit_count) = standard->translits[i];
        }
    }
}

void import_standard(arena *memory, syntax *tree, const syntax *standard, const char *encoding) {
    /* The check pass refuses such a tree at once; searching it for names would take long. */
    if (tree->set_count > MODEL_MAX_SETS || tree->encoding_count > CHECK_MAX_ENCODINGS) {
        return;
    }
    importer im = {memory, tree, standard, *tree};
    if (encoding != NULL && !has_encoding(tree, encoding)) {
        import_encoding(&im, encoding);
    }
    import_sets(&im);
    import_rules(&im);
}
