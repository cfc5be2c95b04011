/* The last pass: writes derived tables as C, and their escapes as re2c rules. */
#ifndef COMPILER_EMIT_H
#define COMPILER_EMIT_H

#include <stdio.h>

#include "tables/registry.h"

/* A registry with no `combination` is that of a standalone engine: one encoding, and no charts. */
void emit_tables(FILE *out, const bibconv_registry *tables);        /* tables.c */
void emit_scanners(FILE *out, const bibconv_registry *tables);      /* scanners.re */
void emit_charts(FILE *out, const bibconv_registry *tables);        /* charts.c */
void emit_decode_shapes(FILE *out, const bibconv_registry *tables); /* decode_shapes.h */

#endif
