/* Runs the decoder and the encoder in every way that must give the same answer. */
#ifndef TESTS_CODEC_HARNESS_H
#define TESTS_CODEC_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "codec/decoder.h"
#include "codec/encoder.h"
#include "tables/registry.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Zero is an empty text. */
typedef struct text {
    uint8_t *bytes;
    size_t size, capacity;
} text;

void append(text *to, const void *bytes, size_t size);
void append_byte(text *to, uint32_t byte);
void append_character(text *to, uint32_t code_point);

typedef struct job {
    bc_encoding encoding;
    bc_direction direction;
    bibconv_options options;
} job;

/* `name` is an encoding, or up to four sets joined by '+' for G0..G3; either may end in "/7". */
job make_job(const char *name, bc_direction direction);

/* Tables that have to be built last until that is next needed. */
bc_encoding with_tables(bc_encoding encoding);

/* How to run a job. Zero is whole buffers on the scalar path. */
typedef struct manner {
    bc_isa isa;
    bool general_only; /* no scanner and no kernel: the plain statement of the rules */
    size_t first_chunk, chunk, room;
} manner;

typedef struct outcome {
    text output;
    text problems; /* of bibconv_problem */
    bibconv_status status;
} outcome;

/* Every buffer that the engine sees ends at an unmapped page. */
outcome run(const job *work, manner how, const uint8_t *input, size_t size);
void free_outcome(outcome *result);
size_t count_problems(const outcome *result);
const bibconv_problem *problem_at(const outcome *result, size_t index);

void assert_same_outcome(const outcome *expected, const outcome *actual, const char *what);

/* Runs the general path, and fails unless every kernel that this CPU has agrees with it. */
outcome run_everywhere(const job *work, const uint8_t *input, size_t size, const char *what);

uint32_t next_random(uint64_t *state);

#endif
