#include "cli/nearest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "cli/complain.h"
#include "text/names.h"

enum {
    LONGEST = 40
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

void refuse_set(const char *typed) {
    nearest best = {.typed = typed};
    for (const bc_set *const *set = bc_sets; *set != NULL; set++) {
        nearest_consider(&best, (*set)->name);
        consider_all(&best, (*set)->aliases);
    }
    refuse("character set", &best);
}

static _Noreturn void refuse_combination(const char *flag, const char *typed) {
    for (const char *part = strchr(typed, '='); part != NULL; part = strchr(part + 1, '=')) {
        char name[BC_MAX_NAME];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(part + 1, ",/"), part + 1);
        if (bc_set_named(NULL, name) == NULL) {
            refuse_set(name);
        }
    }
    fail("%s '%s' is not a possible combination of sets; write it like "
         "g0=iso-646,g1=iso-5426,g2=iso-5428",
         flag, typed);
}

void refuse_encoding(const char *flag, const char *typed) {
    static const char *const ordinary[] = {
        "utf-8",  "utf-16", "latin1", "iso-8859-1", "cp1250",       "cp1251",       "cp1252",
        "koi8-r", "cp850",  "cp866",  "ascii",      "windows-1251", "windows-1252", NULL};
    if (strchr(typed, '=') != NULL) {
        refuse_combination(flag, typed);
    }
    const bc_set *set = bc_set_named(NULL, typed);
    if (set != NULL && set->shape != BC_SET_CONTROLS) {
        fail("%s is a set, not an encoding; try %s g0=iso-646,g1=%s", typed, flag, set->name);
    }
    char name[BC_MAX_NAME];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(typed, "/"), typed);
    nearest best = {.typed = name};
    for (const bc_encoding *const *encoding = bc_encodings; *encoding != NULL; encoding++) {
        nearest_consider(&best, (*encoding)->name);
        consider_all(&best, (*encoding)->aliases);
    }
    consider_all(&best, ordinary);
    best.typed = typed;
    refuse("encoding", &best);
}
