/* The contents of specs/guess.txt, which explains them. */
#ifndef BC_DETECT_GUESS_DATA_H
#define BC_DETECT_GUESS_DATA_H

#include "base/bytes.h"

enum {
    BC_MAX_CANDIDATES = 64
};

typedef struct bc_candidate {
    const char *name;
    bool is_rare;
} bc_candidate;

extern const bc_candidate bc_candidates[];
extern const size_t bc_candidate_count;

extern const char bc_common_letters[]; /* in UTF-8 */

#endif
