/* What the parts of the check pass share. */
#ifndef COMPILER_CHECKER_H
#define COMPILER_CHECKER_H

#include "syntax/mistakes.h"
#include "syntax/syntax.h"
#include "tables/combining_class.h"

typedef enum check_progress {
    CHECK_WAITING,
    CHECK_STARTED,
    CHECK_SOUND,
    CHECK_FAULTY /* lines may be missing, so nothing is concluded from what it lacks */
} check_progress;

/* The model's sets and encodings have the same indexes as their drafts, and as their progress. */
typedef struct checker {
    bc_arena *memory;
    mistakes *found;
    syntax *tree;
    model *specs;
    check_progress *set_progress;
    check_progress *encoding_progress;
    size_t row_total;
} checker;

/* ---- checker.c ---- */

/* These report the name, and return NULL, if nothing has it. */
spec_set *bc_resolve_set(checker *c, word name);
spec_encoding *bc_resolve_encoding(checker *c, word name);

/* Whether encoders write the character as a row of this set that is no mark. `set` may be NULL. */
bool bc_set_can_write(const spec_set *set, uint32_t code_point);

/* qsort, but `items` may be NULL if there are none. */
void bc_sort_items(void *items, size_t count, size_t size,
                   int (*compare)(const void *, const void *));

/* ---- rules.c ---- */

void bc_check_rules(checker *c);

/* Whether two rules speak of the same marks. */
bool bc_pairs_overlap(const spec_pair *a, const spec_pair *b);
bool bc_doubles_overlap(const spec_double *a, const spec_double *b);

/* ---- row.c ---- */

/* Checks what a row says by itself, and completes it. False if it has no place in the set. */
bool bc_check_row(checker *c, draft_row *draft, bc_set_shape shape);

/* ---- composition.c ---- */

/* Gives the set, whose rows are complete, its base's `compose` lines and its own. */
void bc_check_compositions(checker *c, const draft_set *draft, spec_set *set);

/* ---- sequences.c ---- */

/* Adds an encoding's own `code`, `hex`, `prefixes` and `verbatim` lines to those it inherited. */
void bc_check_sequences(checker *c, const draft_encoding *draft, spec_encoding *encoding);

/* ---- set.c and encoding.c. Each first checks what it extends. ---- */

void bc_check_set(checker *c, size_t index);
void bc_check_encoding(checker *c, size_t index);
void bc_check_combination(checker *c);

#endif
