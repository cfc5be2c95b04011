#include "syntax/nearest.h"

#include <string.h>

#include "base/ascii.h"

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
            size_t best = bc_least(bc_least(cost[i - 1][j], cost[i][j - 1]) + 1,
                                   cost[i - 1][j - 1] +
                                       (bc_ascii_lower(a[i - 1]) != bc_ascii_lower(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                best = bc_least(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

const char *bc_nearest_name(const char *given, names known) {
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
