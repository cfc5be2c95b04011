#include "equivalence.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "tables/registry.h"

enum {
    ABOVE = 230
};

typedef struct characters {
    int32_t *items;
    size_t count;
    size_t left_halves, right_halves; /* that were set aside */
} characters;

typedef int class_function(int32_t code_point);

static int unicode_class(int32_t code_point) {
    return utf8proc_get_property(code_point)->combining_class;
}

/* Its row in the first set of one-byte codes that has it, or NULL. */
static const bc_chart_row *row_of(int32_t code_point) {
    for (const bc_set *const *set = bc_registry_sets(NULL); *set != NULL; set++) {
        const bc_chart *chart = (*set)->chart;
        for (size_t i = 0; (*set)->shape != BC_SET_MULTIBYTE && i < chart->row_count; i++) {
            if (chart->rows[i].code_point == (uint32_t)code_point) {
                return &chart->rows[i];
            }
        }
    }
    return NULL;
}

static int declared_class(int32_t code_point) {
    bool is_private = utf8proc_category(code_point) == UTF8PROC_CATEGORY_CO;
    const bc_chart_row *row = is_private ? row_of(code_point) : NULL;
    return row != NULL && row->is_mark ? ABOVE : unicode_class(code_point);
}

static characters decomposed(blob text) {
    characters all = {(int32_t *)exact_room((4 * text.size + 1) * sizeof(int32_t)).data, 0, 0, 0};
    for (size_t at = 0; at < text.size;) {
        int32_t code_point = 0;
        int unused = 0;
        utf8proc_ssize_t size =
            utf8proc_iterate(text.data + at, (utf8proc_ssize_t)(text.size - at), &code_point);
        REQUIRE(size > 0, "Unicode text is well-formed");
        at += (size_t)size;
        all.count += (size_t)utf8proc_decompose_char(code_point, all.items + all.count, 4,
                                                     UTF8PROC_DECOMPOSE, &unused);
    }
    return all;
}

static void order_marks(characters *all, class_function *class_of) {
    for (size_t i = 1; i < all->count; i++) {
        int32_t item = all->items[i];
        int class = class_of(item);
        size_t at = i;
        for (; class != 0 && at > 0 && class_of(all->items[at - 1]) > class; at--) {
            all->items[at] = all->items[at - 1];
        }
        all->items[at] = item;
    }
}

blob normal_form(blob text, bibconv_form form) {
    characters all = decomposed(text);
    order_marks(&all, unicode_class);
    blob normal = {0};
    for (size_t start = 0, end = 0; start < all.count; start = end) {
        /* utf8proc 2.8 drops U+11A7 after a syllable, so it never sees one there. */
        for (end = start + 1; end < all.count && all.items[end] != 0x11A7; end++) {
        }
        utf8proc_ssize_t count = (utf8proc_ssize_t)(end - start);
        if (form == BIBCONV_NFC) {
            count = utf8proc_normalize_utf32(all.items + start, count,
                                             UTF8PROC_COMPOSE | UTF8PROC_STABLE);
        }
        for (size_t i = start; i < start + (size_t)count; i++) {
            uint8_t encoded[4];
            append(&normal, encoded, (size_t)utf8proc_encode_char(all.items[i], encoded));
        }
    }
    free(all.items);
    return normal;
}

static bool is_among(int32_t code_point, const int32_t *list) {
    while (*list != 0 && *list != code_point) {
        list++;
    }
    return *list != 0;
}

static void unify_spellings(characters *all) {
    static const int32_t lefts[] = {0x0360, 0x0361, 0xFE20, 0xFE22, 0};
    static const int32_t rights[] = {0x0360, 0x0361, 0xFE21, 0xFE23, 0};
    size_t kept = 0;
    for (size_t i = 0; i < all->count; i++) {
        int32_t item = all->items[i];
        all->left_halves += is_among(item, lefts);
        all->right_halves += is_among(item, rights);
        if (!is_among(item, lefts) && !is_among(item, rights)) {
            all->items[kept++] = item == 0x88 ? 0x98 : item == 0x89 ? 0x9C : item;
        }
    }
    all->count = kept;
}

static bool is_fixed_pair(int32_t inner, int32_t outer) {
    static const struct {
        int32_t inner[3], outer[5];
    } pairs[] = {
        {{0x0302, 0x0306}, {0x0300, 0x0301, 0x0303, 0x0309}},
        {{0x0308}, {0x0300, 0x0301, 0x030C, 0x0342}},
        {{0x0313, 0x0314}, {0x0300, 0x0301, 0x0342}},
    };
    bool found = false;
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        found |= is_among(inner, pairs[i].inner) && is_among(outer, pairs[i].outer);
    }
    return found;
}

/* Whether the mark at `at` and its base are one code in some set, as Cyrillic short i is. */
static bool is_part_of_base(const characters *all, size_t at) {
    int32_t pair[2] = {0, all->items[at]};
    for (; at > 0 && pair[0] == 0; at--) {
        pair[0] = declared_class(all->items[at - 1]) == 0 ? all->items[at - 1] : 0;
    }
    return utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE | UTF8PROC_STABLE) == 1 &&
           row_of(pair[0]) != NULL;
}

static bool is_above(const characters *all, size_t at) {
    return at < all->count && declared_class(all->items[at]) == ABOVE;
}

/* Whether the marks at `at` and after it are a fixed pair that may have been a letter's only two
 * coded marks above. In canonical order, its marks above are neighbours. */
static bool may_swap(const characters *all, size_t at, bool has_references) {
    const int32_t *pair = all->items + at;
    bool is_first =
        !is_above(all, at - 1) || (!is_above(all, at - 2) && is_part_of_base(all, at - 1));
    return is_above(all, at + 1) && (has_references || (is_first && !is_above(all, at + 2))) &&
           (is_fixed_pair(pair[0], pair[1]) || is_fixed_pair(pair[1], pair[0]));
}

static characters canonical(blob text) {
    characters all = decomposed(text);
    unify_spellings(&all);
    order_marks(&all, declared_class);
    return all;
}

bool are_equivalent(blob one, blob other, bool has_references) {
    characters first = canonical(one);
    characters second = canonical(other);
    bool same = first.count == second.count && first.left_halves == second.left_halves &&
                first.right_halves == second.right_halves;
    for (size_t i = 0; same && i < first.count; i++) {
        if (first.items[i] != second.items[i]) {
            same = may_swap(&first, i, has_references) && first.items[i] == second.items[i + 1] &&
                   first.items[i + 1] == second.items[i];
            i++;
        }
    }
    free(first.items);
    free(second.items);
    return same;
}
