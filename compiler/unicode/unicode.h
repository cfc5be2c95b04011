/* A program of its own, which writes the engine's Unicode tables to standard output. */
#ifndef COMPILER_UNICODE_H
#define COMPILER_UNICODE_H

#include <stdio.h>

#include "tables/normal_tables.h"

enum {
    MAX_SEQUENCE = 8,
    HANGUL_FIRST = 0xAC00,
    HANGUL_LAST = 0xD7A3
};

typedef struct sequence {
    size_t count;
    int32_t items[MAX_SEQUENCE];
} sequence;

uint16_t class_of(int32_t code_point);
sequence decomposed(int32_t code_point);
sequence composed(sequence text);

/* Ends the program: a new Unicode has outgrown the shape of a table. */
_Noreturn void give_up(const char *reason);

/* Fills `traits`, which has BC_TRAITS_END items. */
void find_traits(uint16_t *traits);

void write_traits(FILE *out, const uint16_t *traits);
void write_class_ranges(FILE *out, const uint16_t *traits);
void write_decompositions(FILE *out, const uint16_t *traits);
void write_filter(FILE *out, const char *name, const uint16_t *traits, unsigned matters);
void write_composites(FILE *out, const uint16_t *traits);

#endif
