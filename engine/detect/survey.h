/* A survey: what the start of a file says about the rest. It finds the few encodings that best
 * explain a number of texts together, and the share of each. */
#ifndef BC_DETECT_SURVEY_H
#define BC_DETECT_SURVEY_H

#include "detect/detector.h"

enum {
    BC_STATED = BC_MAX_CANDIDATES, /* as an index: whatever each text is said to be in */
    BC_OUTCOMES,
    BC_MAX_DOUBTED = 8,
    BC_NEVER = UINT8_MAX /* as a cost */
};

typedef struct bc_expectation {
    uint8_t costs[BC_OUTCOMES]; /* by candidate */
    uint8_t likeliest;
    bool is_firm;  /* that one explains nearly all of a fair number of texts */
    bool is_mixed; /* more than one is needed to explain them */
    /* The file is short or has false labels, so a quick check is not enough unless it is firm. */
    bool calls_for_care;
} bc_expectation;

/* An encoding that a file's text may be in, and the others that it could as well be in. */
typedef struct bc_lookalikes {
    uint8_t encoding;
    uint8_t rivals[BC_HALF]; /* for each high byte, one that reads it otherwise; or BC_STATED */
} bc_lookalikes;

struct bibconv_survey {
    const bibconv_registry *registry;
    bc_expectation encodings;
    /* For text in UTF-8: the encoding that it was in when it was misread; BC_STATED if it never
     * was. */
    bc_expectation misreadings;
    size_t doubted_count;
    bc_lookalikes doubted[BC_MAX_DOUBTED];
};

/* The texts of one expectation. Start from zero. */
typedef struct bc_evidence {
    size_t sound_count; /* that were plainly as stated, and not weighed */
    size_t unfit_count; /* that no reading explains, and that have no row */
    size_t doubt_count; /* of the rows, those that were not as stated */
    bc_buffer rows;     /* for each other text, BC_OUTCOMES costs above the least of them */
} bc_evidence;

/* `is_given` says that a user stated the encoding, and not a label. With no evidence, the result is
 * what to expect of a text that stands alone. */
bc_expectation bc_expect_encodings(const bc_detector *detector, const bc_evidence *evidence,
                                   bool is_given);
bc_expectation bc_expect_misreadings(const bc_detector *detector, const bc_evidence *evidence);

#endif
