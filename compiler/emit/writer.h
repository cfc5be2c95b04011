/* Writing pieces of C. */
#ifndef COMPILER_WRITER_H
#define COMPILER_WRITER_H

#include <stdio.h>

#include "tables/set.h"

/* A name from a spec, as part of a C identifier. Names differ in more than punctuation. */
typedef struct identifier {
    char text[96];
} identifier;

identifier identifier_of(const char *name); /* NULL gives "" */

void write_banner(FILE *out, const char *what);
void write_string(FILE *out, const char *text); /* a literal, or NULL */
const char *truth(bool value);

/* `&bc_set_of_NAME`, or NULL; and an initializer of several. */
void write_set(FILE *out, const bc_set *set);
void write_sets(FILE *out, const bc_set *const *sets, size_t count);

/* The members `name`, `title` and `aliases` of an initializer. */
void write_heading(FILE *out, const char *name, const char *title, const char *const *aliases);

/* An array of uint8_t, uint16_t or uint32_t. */
typedef struct numbers {
    const void *items;
    size_t width;
    size_t count;
} numbers;

#define NUMBERS(items, count) ((numbers){(items), sizeof *(items), (count)})
#define ALL_NUMBERS(array) NUMBERS(array, BC_COUNT(array))

/* An initializer, with its braces. Lines of zeros are left out. */
void write_numbers(FILE *out, int indent, numbers array);

/* Each defines the static array WHAT_of_ID. */
void define_numbers(FILE *out, const char *what, const char *id, numbers array);
void define_compositions(FILE *out, const char *what, const char *id, const bc_composition *items,
                         size_t count);

#endif
