/* The rules that belong to no set: fixed pairs, double diacritics and transliterations. */
#include "check/checker.h"

static bool is_bmp_mark(uint32_t code_point) {
    return code_point <= 0xFFFF && bc_combining_class(code_point) != 0;
}

static bool share_any(code_points a, code_points b) {
    for (size_t i = 0; i < a.count; i++) {
        if (has_code_point(b, a.items[i])) {
            return true;
        }
    }
    return false;
}

bool bc_pairs_overlap(const spec_pair *a, const spec_pair *b) {
    return (share_any(a->inner, b->inner) && share_any(a->outer, b->outer)) ||
           (share_any(a->inner, b->outer) && share_any(a->outer, b->inner));
}

bool bc_doubles_overlap(const spec_double *a, const spec_double *b) {
    uint32_t parts[2][3] = {{a->whole, a->left, a->right}, {b->whole, b->left, b->right}};
    return share_any((code_points){parts[0], 3}, (code_points){parts[1], 3});
}

static void check_marks_above(checker *c, location where, code_points marks) {
    for (size_t i = 0; i < marks.count; i++) {
        if (marks.items[i] > 0xFFFF || bc_combining_class(marks.items[i]) != BC_COMBINING_ABOVE) {
            bc_complain(c->found, where, "U+%04X is not a mark above the letter (class 230)",
                        marks.items[i]);
        }
    }
}

static void check_pair(checker *c, size_t index) {
    const spec_pair *pair = &c->specs->pairs[index];
    check_marks_above(c, pair->where, pair->inner);
    check_marks_above(c, pair->where, pair->outer);
    if (share_any(pair->inner, pair->outer)) {
        bc_complain(c->found, pair->where, "a mark cannot be on both sides of 'with'");
    }
    for (const spec_pair *other = c->specs->pairs; other < pair; other++) {
        if (bc_pairs_overlap(pair, other)) {
            bc_complain_twice(c->found, pair->where, other->where,
                              "two of these marks are already a pair");
        }
    }
}

static void check_double(checker *c, size_t index) {
    const spec_double *rule = &c->specs->doubles[index];
    if (!is_bmp_mark(rule->whole) || !is_bmp_mark(rule->left) || !is_bmp_mark(rule->right) ||
        rule->whole == rule->left || rule->whole == rule->right || rule->left == rule->right) {
        bc_complain(c->found, rule->where, "a double diacritic and its halves are three marks");
    }
    for (const spec_double *other = c->specs->doubles; other < rule; other++) {
        if (bc_doubles_overlap(rule, other)) {
            bc_complain_twice(c->found, rule->where, other->where,
                              "one of these marks is already part of a double diacritic");
        }
    }
}

static void check_translit(checker *c, size_t index) {
    const spec_translit *rule = &c->specs->translits[index];
    if (rule->from == ' ' || is_control_character(rule->from) || is_control_character(rule->to)) {
        bc_complain(c->found, rule->where, "controls and SPACE are never transliterated");
    } else if (rule->from == rule->to) {
        bc_complain(c->found, rule->where, "U+%04X is transliterated as itself", rule->from);
    } else if (is_bmp_mark(rule->from) != is_bmp_mark(rule->to)) {
        bc_complain(c->found, rule->where, "U+%04X and U+%04X must both be marks, or neither",
                    rule->from, rule->to);
    } else if (index > 0 && rule[-1].from == rule->from) {
        bc_complain_twice(c->found, rule->where, rule[-1].where,
                          "U+%04X already has a transliteration", rule->from);
    }
}

static int by_marks(const void *left, const void *right) {
    const spec_pair *a = left;
    const spec_pair *b = right;
    int order = bc_compare_numbers(a->inner.items[0], b->inner.items[0]);
    return order != 0 ? order : bc_compare_numbers(a->outer.items[0], b->outer.items[0]);
}

static int by_whole(const void *left, const void *right) {
    return bc_compare_numbers(((const spec_double *)left)->whole,
                              ((const spec_double *)right)->whole);
}

static int by_source(const void *left, const void *right) {
    return bc_compare_numbers(((const spec_translit *)left)->from,
                              ((const spec_translit *)right)->from);
}

void bc_check_rules(checker *c) {
    const syntax *tree = c->tree;
    model *specs = c->specs;
    specs->pairs = tree->pairs;
    specs->pair_count = tree->pair_count;
    if (specs->pair_count > MODEL_MAX_PAIR_RULES) {
        specs->pair_count = MODEL_MAX_PAIR_RULES;
        bc_complain(c->found, specs->pairs[MODEL_MAX_PAIR_RULES].where,
                    "there can be at most %d 'pair' lines", MODEL_MAX_PAIR_RULES);
    }
    specs->doubles = tree->doubles;
    specs->double_count = tree->double_count;
    if (specs->double_count > BC_MAX_DOUBLES) {
        specs->double_count = BC_MAX_DOUBLES;
        bc_complain(c->found, specs->doubles[BC_MAX_DOUBLES].where,
                    "there can be at most %d 'double' lines", BC_MAX_DOUBLES);
    }
    specs->translits = tree->translits;
    specs->translit_count = tree->translit_count;

    bc_sort_items(specs->pairs, specs->pair_count, sizeof *specs->pairs, by_marks);
    bc_sort_items(specs->doubles, specs->double_count, sizeof *specs->doubles, by_whole);
    bc_sort_items(specs->translits, specs->translit_count, sizeof *specs->translits, by_source);
    for (size_t i = 0; i < specs->pair_count; i++) {
        check_pair(c, i);
    }
    for (size_t i = 0; i < specs->double_count; i++) {
        check_double(c, i);
    }
    for (size_t i = 0; i < specs->translit_count; i++) {
        check_translit(c, i);
    }
}
