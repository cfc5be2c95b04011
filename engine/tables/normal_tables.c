#include "tables/normal_tables.h"

#include <stdlib.h>

#include "base/bytes.h"

static int compare_to_entry(const void *key, const void *entry) {
    return bc_compare_numbers(*(const uint32_t *)key,
                              ((const bc_decomposition *)entry)->code_point);
}

const bc_decomposition *bc_decomposition_of(uint32_t code_point) {
    if ((bc_traits(code_point) & BC_TRAIT_DECOMPOSES) == 0) {
        return NULL;
    }
    return bsearch(&code_point, bc_decompositions, bc_decomposition_count,
                   sizeof *bc_decompositions, compare_to_entry);
}
