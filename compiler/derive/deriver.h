/* What the parts of the derive pass share. */
#ifndef COMPILER_DERIVER_H
#define COMPILER_DERIVER_H

#include "base/arena.h"
#include "syntax/model.h"

typedef struct deriver {
    bc_arena *memory;
    const model *specs;
    const bc_rules *rules;
    bc_set *sets; /* in the order of the model's */
} deriver;

/* NULL for NULL. */
static inline const bc_set *derived_set(const deriver *d, const spec_set *set) {
    return set != NULL ? &d->sets[set - d->specs->sets] : NULL;
}

/* ---- rules.c ---- */

const bc_rules *bc_derive_rules(bc_arena *memory, const model *specs);
bc_mark bc_derive_mark(const deriver *d, const spec_row *row);

/* ---- chart.c, set.c and planes.c ---- */

const bc_chart *bc_derive_chart(bc_arena *memory, const spec_set *set);
bc_set bc_derive_set(const deriver *d, const spec_set *spec);

/* Adds the tables of the fast paths to a single-byte set that has its values and marks. */
void bc_derive_planes(const deriver *d, const spec_set *spec, bc_set *set);

/* ---- escapes.c ---- */

/* The escapes that an encoding's decoder knows, and the calls that its encoder writes. */
const bc_escapes *bc_derive_escapes(const deriver *d, const spec_encoding *encoding);
const bc_call *bc_derive_calls(const deriver *d, const spec_encoding *encoding, size_t *count);

/* The sets must have been derived. */
const bc_sequences *bc_derive_sequences(const deriver *d, const spec_encoding *spec);

#endif
