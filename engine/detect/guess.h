/* Telling which encoding a text is likely to be in. */
#ifndef BC_DETECT_GUESS_H
#define BC_DETECT_GUESS_H

#include "bibconv.h"
#include "detect/guess_data.h"
#include "detect/score.h"
#include "detect/utf8_signs.h"

/* Start from zero, and set `registry`. Converters are opened when first needed. */
typedef struct bc_guesser {
    const bibconv_registry *registry;
    bibconv_converter *converters[BC_MAX_CANDIDATES]; /* NULL for one that the system lacks */
    bool is_open;
    bc_scorer scorer;
} bc_guesser;

void bc_guesser_close(bc_guesser *guesser);

/* An encoding in which `bytes` read clearly better than in `current`, or NULL. */
const char *bc_guess(bc_guesser *guesser, const uint8_t *bytes, size_t size, const char *current);

static inline int bc_weigh_marks(bc_guesser *guesser, const uint8_t *utf8, size_t size) {
    return bc_score_marks(&guesser->scorer, utf8, size);
}

#endif
