/* How unlikely a sample is: as text in some language, or as bytes that mean nothing. */
#ifndef BC_DETECT_SCORE_H
#define BC_DETECT_SCORE_H

#include "detect/model.h"

enum {
    BC_ERROR_COST = 20 * BC_BIT, /* of bytes that could not be decoded */
    BC_ODDITY_COST = 5 * BC_BIT, /* the usual penalty of bc_lenient_cost() */
    BC_HOPELESS = 1 << 20        /* more than any sample costs */
};

static inline int bc_lower_cost(int one, int other) {
    return one < other ? one : other;
}

/* The cost of a decoded sample, in which U+FFFD stands for an error; BC_HOPELESS once that passes
 * `limit`. */
int bc_text_cost(const uint8_t *utf8, size_t size, int limit);

/* The cost of a sample in an encoding that is known only to be ASCII in its left half. A reading
 * that costs more than this has explained nothing. */
int bc_noise_cost(const uint8_t *bytes, size_t size);

/* The cost of `utf8` as a reading of `bytes` that there is other evidence for. Catalogues are full
 * of signs and habits that the model has never seen, so no stretch without an error costs more than
 * `penalty` above noise. Another reading can then win only by being good. */
int bc_lenient_cost(const uint8_t *utf8, size_t utf8_size, const uint8_t *bytes, size_t size,
                    int penalty);

/* What a reading must add for making ASCII of high bytes. A few sets have digits and punctuation in
 * their upper half, which would fit anywhere, but nobody writes them so. */
int bc_disguise_cost(const uint8_t *utf8, size_t utf8_size, const uint8_t *bytes, size_t size);

#endif
