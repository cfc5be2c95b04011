#include "cli/nearest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "cli/message.h"

enum {
    LONGEST = 40, /* of the part of a name that is compared */
    NAME_SIZE = 256
};

/* Keeps letters and digits only, as the matching of names does. */
static size_t simplify(char *out, const char *name) {
    size_t size = 0;
    for (; *name != '\0' && size < LONGEST; name++) {
        if (isalnum((unsigned char)*name)) {
            out[size++] = (char)tolower((unsigned char)*name);
        }
    }
    return size;
}

static size_t least(size_t one, size_t other) {
    return one < other ? one : other;
}

/* Insertions, deletions, changes, and swaps of neighbours. */
static size_t count_edits(const char *one, size_t rows, const char *other, size_t columns) {
    size_t edits[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            edits[i][j] = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                                edits[i - 1][j - 1] + (one[i - 1] != other[j - 1]));
            if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1]) {
                edits[i][j] = least(edits[i][j], edits[i - 2][j - 2] + 1);
            }
        }
    }
    return edits[rows][columns];
}

static bool has_same_letters(const char *one, const char *other, size_t size) {
    int surplus[128] = {0};
    for (size_t i = 0; i < size; i++) {
        surplus[one[i] & 127]++;
        surplus[other[i] & 127]--;
    }
    for (size_t i = 0; i < size; i++) {
        if (surplus[one[i] & 127] != 0) {
            return false;
        }
    }
    return true;
}

void nearest_consider(nearest *best, const char *name) {
    char typed[LONGEST];
    char known[LONGEST];
    size_t typed_size = simplify(typed, best->typed);
    size_t known_size = simplify(known, name);
    size_t edits = count_edits(typed, typed_size, known, known_size);
    bool is_part = typed_size >= 3 && memmem(known, known_size, typed, typed_size) != NULL;
    if (edits > 1 + typed_size / 4 && !is_part) {
        return;
    }
    /* The standards' numbers are all one edit apart, and a swap is the likeliest slip. */
    bool is_swap = typed_size == known_size && has_same_letters(typed, known, typed_size);
    size_t distance = 2 * (is_part ? least(edits, 2) : edits) + !is_swap;
    if (best->name == NULL || distance < best->distance) {
        best->name = name;
        best->distance = distance;
    }
}

static void consider_all(nearest *best, const char *const *names) {
    for (; *names != NULL; names++) {
        nearest_consider(best, *names);
    }
}

static _Noreturn void refuse(const char *what, const nearest *best) {
    if (best->name != NULL) {
        fail("unknown %s '%s'; did you mean %s?", what, best->typed, best->name);
    }
    fail("unknown %s '%s'; bibconv -l lists them", what, best->typed);
}

void refuse_set(const bibconv_registry *registry, const char *typed) {
    nearest best = {.typed = typed};
    const char *name = NULL;
    for (size_t i = 0; (name = bibconv_registry_set(registry, i)) != NULL; i++) {
        bibconv_set_info set;
        bibconv_describe_set(registry, name, &set);
        nearest_consider(&best, name);
        consider_all(&best, set.aliases);
    }
    refuse("character set", &best);
}

static _Noreturn void refuse_combination(const bibconv_registry *registry, const char *flag,
                                         const char *typed) {
    for (const char *part = strchr(typed, '='); part != NULL; part = strchr(part + 1, '=')) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(part + 1, ",/"), part + 1);
        bibconv_set_info set;
        if (!bibconv_describe_set(registry, name, &set)) {
            refuse_set(registry, name);
        }
    }
    fail("%s '%s' is not a possible combination of sets; write it like "
         "g0=iso-646,g1=iso-5426,g2=iso-5428",
         flag, typed);
}

void refuse_encoding(const bibconv_registry *registry, const char *flag, const char *typed) {
    static const char *const ordinary[] = {"utf-8", "utf-16", "ascii", NULL};
    if (strchr(typed, '=') != NULL) {
        refuse_combination(registry, flag, typed);
    }
    bibconv_set_info set;
    if (bibconv_describe_set(registry, typed, &set) && set.shape != BIBCONV_SHAPE_CONTROLS &&
        set.shape != BIBCONV_SHAPE_128) {
        fail("%s is a set, not an encoding; try %s g0=iso-646,g1=%s", typed, flag, set.name);
    }
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(typed, "/"), typed);
    nearest best = {.typed = name};
    const char *known = NULL;
    for (size_t i = 0; (known = bibconv_registry_encoding(registry, i)) != NULL; i++) {
        bibconv_encoding_info encoding;
        bibconv_describe_encoding(registry, known, &encoding);
        nearest_consider(&best, known);
        consider_all(&best, encoding.aliases);
    }
    consider_all(&best, ordinary);
    best.typed = typed;
    refuse("encoding", &best);
}
