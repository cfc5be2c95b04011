/* Converting a text in different ways, and the laws that hold for any pair of encodings. */
#ifndef FUZZ_TRIAL_H
#define FUZZ_TRIAL_H

#include "plan.h"

typedef struct outcome {
    bibconv_status status; /* that of bibconv_open(), if it failed */
    blob output;
    blob problems; /* an array of bibconv_problem */
} outcome;

void free_outcome(outcome *result);

static inline bool is_clean(const outcome *result) {
    return result->status == BIBCONV_OK && result->problems.size == 0;
}

/* Where the functions below look names up, until this is next called. At first it is NULL. */
void use_registry(const bibconv_registry *registry);

/* In one call, with the room that bibconv_max_output() promises to be enough. */
outcome convert_whole(const char *from, const char *to, bibconv_options options, blob input);

/* Requires that output and problems are the same on every kernel, whole and in chunks, through
 * either interface, and that the output is valid. Returns them. */
outcome convert_every_way(const char *from, const char *to, const plan *chosen, blob input);

bool is_utf8(blob text);

#endif
