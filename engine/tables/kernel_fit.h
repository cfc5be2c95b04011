/* Choosing the shape of an encoding's kernel, and making the tables that it looks up by vector. */
#ifndef BC_KERNEL_FIT_H
#define BC_KERNEL_FIT_H

#include "base/arena.h"
#include "tables/fast_entry.h"

/* `entries` are those of every character of one or two bytes. `map` must have its ASCII. */
void bc_fit_kernel(bc_arena *memory, const bc_encoding *encoding, const bc_fast_entry *entries,
                   bc_unit_map *map);

#endif
