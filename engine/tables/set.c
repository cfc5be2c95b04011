#include "tables/set.h"

static const uint32_t no_values[BC_HALF] = {0};
static const bc_planes no_planes = {.is_stable = true};

BC_DATA_DEFINITION const bc_set bc_no_set = {
    .shape = BC_SET_94, .values = no_values, .planes = &no_planes, .cells = no_values};
