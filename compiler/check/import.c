#include "check/import.h"

#include <string.h>

#include "base/ascii.h"
#include "check/checker.h"
#include "syntax/parse.h"

typedef struct importer {
    bc_arena *memory;
    mistakes *found;
    syntax *tree;
    const syntax *standard;
    const bc_set *const *built_in;
    syntax own; /* the tree as it was given */
} importer;

syntax bc_outline_standard_specs(mistakes *found) {
    syntax standard = {0};
    for (const source *file = bc_standard_specs; file->path != NULL; file++) {
        bc_parse_outline(&standard, file, found);
    }
    return standard;
}

/* ---- Names ---- */

static bool answers_to(const heading *head, const char *name) {
    for (size_t i = 0; i < head->alias_count; i++) {
        if (bc_compare_names(name, head->aliases[i].text) == 0) {
            return true;
        }
    }
    return bc_compare_names(name, head->name.text) == 0;
}

/* The number of encodings if there is no such encoding. */
static size_t encoding_index(const syntax *tree, const char *name) {
    size_t index = 0;
    while (index < tree->encoding_count && !answers_to(&tree->encodings[index].heading, name)) {
        index++;
    }
    return index;
}

bool bc_has_encoding(const syntax *tree, const char *name) {
    return encoding_index(tree, name) < tree->encoding_count;
}

const draft_encoding *bc_find_encoding(const syntax *tree, const char *name) {
    return bc_has_encoding(tree, name) ? &tree->encodings[encoding_index(tree, name)] : NULL;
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

static heading imported_heading(bc_arena *memory, heading given, const syntax *tree,
                                bool (*is_taken)(const syntax *, const char *)) {
    heading head = given;
    head.is_standard = true;
    head.aliases = NULL;
    head.alias_count = 0;
    for (size_t i = 0; i < given.alias_count; i++) {
        if (!is_taken(tree, given.aliases[i].text)) {
            *BC_ARENA_PUSH(memory, head.aliases, head.alias_count) = given.aliases[i];
        }
    }
    return head;
}

/* ---- Encodings ---- */

void bc_import_encoding(syntax *tree, const syntax *standard, const char *name, mistakes *found) {
    if (name != NULL && !bc_has_encoding(tree, name) && bc_has_encoding(standard, name)) {
        draft_encoding copy = standard->encodings[encoding_index(standard, name)];
        copy.heading = imported_heading(found->memory, copy.heading, tree, bc_has_encoding);
        *BC_ARENA_PUSH(found->memory, tree->encodings, tree->encoding_count) = copy;
    }
}

static void import_encodings(importer *im) {
    syntax *tree = im->tree;
    for (size_t i = 0; i < tree->encoding_count; i++) {
        bc_import_encoding(tree, im->standard, tree->encodings[i].heading.extends.text, im->found);
    }
    for (size_t i = 0; i < im->standard->encoding_count; i++) {
        *BC_ARENA_PUSH(im->memory, tree->other_encodings.items, tree->other_encodings.count) =
            im->standard->encodings[i].heading.name.text;
    }
    if (tree->combination.heading.name.where.file == NULL) {
        tree->combination = im->standard->combination;
    }
}

/* ---- Sets ---- */

static bool same_text(word a, word b) {
    return a.text != NULL && b.text != NULL && strcmp(a.text, b.text) == 0;
}

/* A set that extends another has no shape of its own until it is checked. */
static bc_set_shape shape_of(const importer *im, const draft_set *set) {
    for (size_t depth = 0; depth < MODEL_MAX_SETS && set->heading.extends.text != NULL; depth++) {
        const char *base = set->heading.extends.text;
        const syntax *home = has_set(&im->own, base) ? &im->own : im->standard;
        if (has_set(home, base)) {
            set = &home->sets[set_index(home, base)];
        }
    }
    return set->shape;
}

static draft_set without_taken_labels(const importer *im, draft_set set) {
    set.heading = imported_heading(im->memory, set.heading, &im->own, has_set);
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

/* Compiling EACC would take longer than converting most files does. No rule can change a three-byte
 * set, so the library's own tables serve, unless the check pass may have to look into its rows. */
static const bc_set *find_built_in(const importer *im, const draft_set *set) {
    bool needs_rows = im->built_in == NULL || set->shape != BC_SET_MULTIBYTE;
    for (size_t i = 0; i < im->own.set_count; i++) {
        const char *base = im->own.sets[i].heading.extends.text;
        needs_rows |= base != NULL && answers_to(&set->heading, base);
    }
    for (size_t i = 0; i < im->own.encoding_count; i++) {
        needs_rows |= im->own.encodings[i].replacement >= 0x80;
    }
    for (const bc_set *const *known = im->built_in; !needs_rows && *known != NULL; known++) {
        if (strcmp((*known)->name, set->heading.name.text) == 0) {
            return *known;
        }
    }
    return NULL;
}

static draft_set with_rows(const importer *im, draft_set set) {
    set.built_in = find_built_in(im, &set);
    if (set.built_in != NULL) {
        return set;
    }
    syntax whole = {0};
    bc_parse_file(&whole, set.heading.name.where.file, im->found);
    return whole.sets[set_index(&whole, set.heading.name.text)];
}

static void import_set(importer *im, word name) {
    if (name.text == NULL || has_set(im->tree, name.text) || !has_set(im->standard, name.text)) {
        return;
    }
    const draft_set *set = &im->standard->sets[set_index(im->standard, name.text)];
    if (!has_set(im->tree, set->heading.name.text)) {
        draft_set copy = without_taken_labels(im, with_rows(im, *set));
        *BC_ARENA_PUSH(im->memory, im->tree->sets, im->tree->set_count) = copy;
    }
}

/* A set that extends one that the user has replaced may no longer add up, so it is left out. */
static bool may_join_a_combination(const importer *im, const draft_set *set) {
    const char *base = set->heading.extends.text;
    return im->built_in != NULL && set->shape != BC_SET_128 &&
           (base == NULL || !has_set(&im->own, base));
}

static void import_sets(importer *im) {
    for (size_t i = 0; i < im->tree->encoding_count; i++) {
        const draft_encoding *encoding = &im->tree->encodings[i];
        for (size_t slot = 0; slot < BC_SLOTS; slot++) {
            import_set(im, encoding->slots[slot]);
        }
        import_set(im, encoding->controls);
        for (size_t call = 0; call < encoding->call_count; call++) {
            import_set(im, encoding->calls[call].set);
        }
    }
    import_set(im, im->tree->combination.controls);
    for (size_t i = 0; i < im->standard->set_count; i++) {
        const draft_set *set = &im->standard->sets[i];
        if (set->final.text != NULL || may_join_a_combination(im, set)) {
            import_set(im, set->heading.name);
        }
        *BC_ARENA_PUSH(im->memory, im->tree->other_sets.items, im->tree->other_sets.count) =
            set->heading.name.text;
    }
    for (size_t i = 0; i < im->tree->set_count; i++) {
        import_set(im, im->tree->sets[i].heading.extends);
    }
}

/* ---- Rules ---- */

static bool has_pair(const syntax *tree, const spec_pair *rule) {
    for (size_t i = 0; i < tree->pair_count; i++) {
        if (bc_pairs_overlap(&tree->pairs[i], rule)) {
            return true;
        }
    }
    return false;
}

static bool has_double(const syntax *tree, const spec_double *rule) {
    for (size_t i = 0; i < tree->double_count; i++) {
        if (bc_doubles_overlap(&tree->doubles[i], rule)) {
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
            *BC_ARENA_PUSH(im->memory, tree->pairs, tree->pair_count) = standard->pairs[i];
        }
    }
    for (size_t i = 0; i < standard->double_count; i++) {
        if (!has_double(&im->own, &standard->doubles[i])) {
            *BC_ARENA_PUSH(im->memory, tree->doubles, tree->double_count) = standard->doubles[i];
        }
    }
    for (size_t i = 0; i < standard->translit_count; i++) {
        if (!has_translit(&im->own, &standard->translits[i])) {
            *BC_ARENA_PUSH(im->memory, tree->translits, tree->translit_count) =
                standard->translits[i];
        }
    }
}

void bc_import_standard(syntax *tree, const syntax *standard, const bc_set *const *built_in,
                        mistakes *found) {
    /* The check pass refuses such a tree at once; searching it for names would take long. */
    if (tree->set_count > MODEL_MAX_SETS ||
        (tree->encoding_count > MODEL_MAX_ENCODINGS &&
         !tree->encodings[MODEL_MAX_ENCODINGS].heading.is_standard)) {
        return;
    }
    importer im = {found->memory, found, tree, standard, built_in, *tree};
    import_encodings(&im);
    import_sets(&im);
    import_rules(&im);
}
