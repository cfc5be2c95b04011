#include "syntax/spelling.h"

#include <ctype.h>
#include <string.h>

static int fold(char letter) {
    return tolower((unsigned char)letter);
}

static const char *skip_punctuation(const char *name) {
    while (*name != '\0' && !isalnum((unsigned char)*name)) {
        name++;
    }
    return name;
}

int compare_names(const char *a, const char *b) {
    for (;; a++, b++) {
        a = skip_punctuation(a);
        b = skip_punctuation(b);
        if (fold(*a) != fold(*b) || *a == '\0') {
            return fold(*a) - fold(*b);
        }
    }
}

bool is_called(const char *given, const char *name, names aliases) {
    for (size_t i = 0; i < aliases.count; i++) {
        if (compare_names(given, aliases.items[i]) == 0) {
            return true;
        }
    }
    return compare_names(given, name) == 0;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, over the first NAME_MAX_BYTES. */
static size_t distance(const char *a, const char *b) {
    size_t rows = strnlen(a, NAME_MAX_BYTES);
    size_t columns = strnlen(b, NAME_MAX_BYTES);
    size_t cost[NAME_MAX_BYTES + 1][NAME_MAX_BYTES + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                                cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                best = least(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

const char *nearest_name(const char *given, names known) {
    const char *nearest = NULL;
    size_t bound = strnlen(given, NAME_MAX_BYTES) / 3 + 2;
    for (size_t i = 0; i < known.count; i++) {
        size_t cost = distance(given, known.items[i]);
        if (cost < bound) {
            bound = cost;
            nearest = known.items[i];
        }
    }
    return nearest;
}
