/* How unlikely a sample is: as text in some language, or as bytes that mean nothing. */
#ifndef BC_DETECT_SCORE_H
#define BC_DETECT_SCORE_H

#include "detect/model.h"
#include "tables/encoding.h"

enum {
    BC_ERROR_COST = 20 * BC_BIT,    /* of bytes that could not be decoded */
    BC_ODDITY_COST = 5 * BC_BIT,    /* the usual penalty of bc_lenient_cost() */
    BC_GROSS_MISFIT = 15 * BC_BIT,  /* beyond any rare letter, as is an accent on a comma */
    BC_LOST_BYTE_COST = 7 * BC_BIT, /* of each further byte of an error */
    /* One byte in twenty is high, and those come in runs of an alphabet's worth of values. */
    BC_NOISE_AFTER_ASCII = 12 * BC_BIT,
    BC_NOISE_IN_A_RUN = 13 * BC_BIT / 2,
    BC_NO_CONTEXT_COST = 9 * BC_BIT / 2, /* of an ASCII character after one that is unknown */
    BC_RUNNING_WORDS = 64,
    BC_HOPELESS = 1 << 20 /* more than any sample costs */
};

static inline int bc_lower_cost(int one, int other) {
    return one < other ? one : other;
}

/* The cost of a decoded sample, in which U+FFFD stands for an error; BC_HOPELESS once that passes
 * `limit`. */
int bc_text_cost(const uint8_t *utf8, size_t size, int limit);

/* The same, of a sample that was decoded to code points. */
int bc_code_points_cost(const uint32_t *code_points, size_t count, int limit);

/* What a reading had cost by the end of each of its first words. Blanks and gaps pass through any
 * decoder, so another reading of the sample can be compared with it word by word. */
typedef struct bc_running_costs {
    size_t count;
    int costs[BC_RUNNING_WORDS];
} bc_running_costs;

/* The same as bc_text_cost(), but also BC_HOPELESS once the text has cost `margin` more than
 * `leader` had at that place. Fills in `own`. */
int bc_cost_beside(const uint8_t *utf8, size_t size, int limit, const bc_running_costs *leader,
                   int margin, bc_running_costs *own);

/* The cost of a sample in an encoding that is known only to be ASCII in its left half. A reading
 * that costs more than this has explained nothing. */
int bc_noise_cost(const uint8_t *bytes, size_t size);

/* The cost of `utf8` as a reading of `bytes` that there is other evidence for. Catalogues are full
 * of signs and habits that the model has never seen, so no stretch without an error costs more than
 * `penalty` above noise. Another reading can then win only by being good. */
int bc_lenient_cost(const uint8_t *utf8, size_t utf8_size, const uint8_t *bytes, size_t size,
                    int penalty);

/* What each high byte is in some encoding. */
typedef struct bc_byte_readings {
    uint32_t code_points[BC_HALF];
    bool is_mark[BC_HALF];
} bc_byte_readings;

/* The cost of a sample, in which the `chosen` high bytes pay only for how they suit their
 * neighbours, and not for being rare. With `by_group`, nothing is known of those but their groups.
 * Marks are passed over. */
int bc_cost_of_fit(const uint8_t *bytes, size_t size, const bc_byte_readings *readings,
                   const bool chosen[BC_HALF], bool by_group);

/* What a reading must add for making ASCII of high bytes. A few sets have digits and punctuation in
 * their upper half, which would fit anywhere, but nobody writes them so. */
int bc_disguise_cost(const uint8_t *utf8, size_t utf8_size, const uint8_t *bytes, size_t size);

#endif
