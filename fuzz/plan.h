/* What the first PLAN_SIZE bytes of an input choose.
 *
 *   0     the encoding: each one with escapes, then a combination, then a few of other kinds
 *   1..4  the sets in G0..G3, for the combination
 *   5     bits 0-1 the policy, 2-3 references, 4 keep_mark_order, 5 half_marks, 6 ",7bit", 7 BOM
 *   6     the normal form, and the encoding on the other side, which is UTF-8 below 128
 *   7, 8  the sizes of chunks of input, and of room for output
 *
 * Nine spaces give the defaults. */
#ifndef FUZZ_PLAN_H
#define FUZZ_PLAN_H

#include "bibconv.h"
#include "harness.h"
#include "text/names.h"

enum {
    PLAN_SIZE = 9
};

typedef struct plan {
    char encoding[BC_MAX_NAME];
    const char *other;
    bibconv_options options;
    uint8_t chunking, room;
} plan;

plan take_plan(blob *input);

size_t encoding_choices(void);

/* Sizes from `least` up, in a pattern that `choice` picks: fixed or changing, small or large. */
size_t next_size(uint8_t choice, size_t least, uint64_t *state);

#endif
