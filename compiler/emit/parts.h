/* The parts of tables.c and scanners.re. */
#ifndef COMPILER_EMIT_PARTS_H
#define COMPILER_EMIT_PARTS_H

#include "derive/derive.h"
#include "emit/writer.h"

void emit_sets(FILE *out, const derived *facts);
void emit_encodings(FILE *out, const derived *facts);
void emit_characters(FILE *out, const derived *facts);

void emit_escape_scanners(FILE *out, const derived *facts);
void emit_decoding_scanners(FILE *out, const derived *facts);
void emit_encoding_scanners(FILE *out, const derived *facts);

/* A NULL-terminated array of strings called `prefix`_`id`_aliases. */
void emit_aliases(FILE *out, const char *prefix, const char *id, names aliases);

/* The first code point of a page as bc_page_of() numbers them; 0 if it holds none. */
uint32_t start_of_page(size_t page);

#endif
