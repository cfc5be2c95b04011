/* The last pass: C and re2c source, written from the derived tables. */
#ifndef COMPILER_EMIT_H
#define COMPILER_EMIT_H

#include <stdio.h>

#include "syntax/arena.h"
#include "syntax/model.h"

typedef struct derived derived;

/* Works out inverse maps, decompositions and kernel tables. Cannot fail on a checked model. */
const derived *derive(arena *memory, const model *specs);

void emit_tables(FILE *out, const derived *facts);   /* tables.c */
void emit_scanners(FILE *out, const derived *facts); /* scanners.re */
void emit_charts(FILE *out, const derived *facts);   /* charts.c */

#endif
