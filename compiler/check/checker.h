/* What the parts of the check pass share. */
#ifndef COMPILER_CHECKER_H
#define COMPILER_CHECKER_H

#include "check/check.h"

typedef enum set_progress {
    SET_WAITING,
    SET_STARTED,
    SET_SOUND,
    SET_FAULTY /* rows may be missing, so nothing is concluded from what it lacks */
} set_progress;

/* The model's sets and encodings have the same indexes as their drafts. */
typedef struct checker {
    arena *memory;
    mistakes *found;
    syntax *tree;
    model *specs;
    set_progress progress[MODEL_MAX_SETS];
    size_t row_total;
} checker;

void check_rules(checker *c);
void check_set(checker *c, size_t index);
void check_encoding(checker *c, size_t index);

/* Checks what a row says by itself, and completes it. False if it has no place in the set. */
bool check_row(checker *c, draft_row *draft, set_shape shape);

/* Reports the name, and returns NULL, if no set has it. */
spec_set *resolve_set(checker *c, word name);

/* Whether two rules speak of the same marks. */
bool pairs_overlap(const spec_pair *a, const spec_pair *b);
bool doubles_overlap(const spec_double *a, const spec_double *b);

/* qsort, but `items` may be NULL if there are none. */
void sort_items(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

static inline int compare_numbers(size_t a, size_t b) {
    return (a > b) - (a < b);
}

static inline bool is_control_character(uint32_t code_point) {
    return code_point < 0x20 || (code_point >= 0x7F && code_point < 0xA0);
}

static inline bool has_code_point(code_points list, uint32_t code_point) {
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i] == code_point) {
            return true;
        }
    }
    return false;
}

uint8_t unicode_combining_class(uint32_t code_point);

#endif
