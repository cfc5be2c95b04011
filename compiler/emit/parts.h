/* The parts of tables.c. Each table is called WHAT_of_NAME, after its set or encoding. */
#ifndef COMPILER_EMIT_PARTS_H
#define COMPILER_EMIT_PARTS_H

#include "emit/writer.h"
#include "tables/encoder_tables.h"
#include "tables/registry.h"

void emit_set(FILE *out, const bc_set *set, bool has_chart);
void emit_encoder_tables(FILE *out, const bc_encoder_tables *tables, const char *id);
void emit_encoding(FILE *out, const bibconv_registry *tables, const bc_encoding *encoding);

/* Encodings may share their escapes, whose scanners are named after the first that has them. */
const bc_encoding *owner_of_escapes(const bibconv_registry *tables, const bc_encoding *encoding);

/* Defines sequences_of_ID. */
void emit_sequences(FILE *out, const bc_sequences *table, const char *id);

#endif
