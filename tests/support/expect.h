/* Stating what a conversion must give. Each case runs on every kernel, whole and in chunks. */
#ifndef TESTS_EXPECT_H
#define TESTS_EXPECT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "../../fuzz/trial.h"

/* A string literal, which may hold NULs. */
#define TEXT(literal) ((blob){(uint8_t *)(literal), sizeof(literal) - 1})

#define OPTIONS(...) ((bibconv_options){__VA_ARGS__})
#define STOP OPTIONS(.on_error = BIBCONV_STOP)
#define REPLACE OPTIONS(.on_error = BIBCONV_REPLACE)
#define SKIP OPTIONS(.on_error = BIBCONV_SKIP)
#define TRANSLIT OPTIONS(.on_error = BIBCONV_TRANSLIT)

/* `problems` lists kinds and offsets, as in "unassigned@0 unencodable@3". */
void expect(const char *from, const char *to, bibconv_options options, blob input, blob output,
            const char *problems);

#define EXPECT(from, to, options, input, output, problems)                                         \
    expect(from, to, options, TEXT(input), TEXT(output), problems)

/* `part`, `count` times, added to `list`. */
void repeat(blob *list, const char *part, size_t count);

void append_character(blob *list, uint32_t code_point);

#endif
