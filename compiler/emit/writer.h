/* Writing pieces of C. */
#ifndef COMPILER_WRITER_H
#define COMPILER_WRITER_H

#include <stdio.h>

#include "syntax/model.h"

/* A name from a spec, as part of a C identifier. Names differ in more than punctuation. */
typedef struct identifier {
    char text[96];
} identifier;

identifier identifier_of(const char *name);

void write_banner(FILE *out, const char *what);
void write_string(FILE *out, const char *text); /* a literal, or NULL */

/* Items of an initializer, in hexadecimal and so many to a line. Zeros at the end are left out. */
void write_bytes(FILE *out, const char *indent, const uint8_t *items, size_t count);
void write_words(FILE *out, const char *indent, const uint32_t *items, size_t count);

#endif
