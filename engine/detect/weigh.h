/* Reading a sample in each candidate, and comparing what the readings cost. */
#ifndef BC_DETECT_WEIGH_H
#define BC_DETECT_WEIGH_H

#include "detect/score.h"
#include "detect/survey.h"

enum {
    BC_WINDOWS_BYTE_COST = 5 * BC_BIT, /* of a byte of Windows-1252 amid another encoding */
    BC_LAYER_COST = 4 * BC_BIT         /* of one more encoding to UTF-8 */
};

/* What is expected of one text. */
typedef struct bc_odds {
    const bc_expectation *expectation;
    int surcharge;                 /* on every reading but the stated one */
    const bc_candidate *favourite; /* may be NULL */
    int favourite_cost;            /* at most */
    /* Of a like text, or NULL. What was in reach there is tried first, and may be enough. */
    const struct bc_weighing *earlier;
} bc_odds;

typedef struct bc_reading {
    int cost;       /* of the text; BC_HOPELESS if it was given up */
    int plain_cost; /* the same without leniency */
    int total;      /* with that of the encoding */
    size_t error_count;
    uint64_t hash; /* of the text */
} bc_reading;

/* Readings that give the same text are one answer, and the stated one stands for its equals. */
typedef struct bc_weighing {
    bc_reading readings[BC_OUTCOMES];
    size_t best, rival; /* the rival is the best of the other answers, or else the best itself */
    int noise_cost;
} bc_weighing;

void bc_weigh_encodings(bc_detector *detector, const bc_sample *sample, bc_candidate *stated,
                        bc_odds odds, bc_weighing *weighing);

/* The sample is UTF-8. It is weighed as it stands, which is BC_STATED, against what it would be if
 * some encoding had been misread as Windows-1252. */
void bc_weigh_misreadings(bc_detector *detector, const bc_sample *sample, bc_odds odds,
                          bc_weighing *weighing);

/* What the latest decoding must add because one error may take many bytes with it, such as a row of
 * marks with no letter. */
int bc_cost_of_lost_bytes(const bc_detector *detector);

/* Whether the form of a sample's codes speaks for the candidate, whatever they spell. Few bytes are
 * well-formed UTF-8 by chance. */
bool bc_vouches_for_itself(const bc_detector *detector, const bc_candidate *candidate,
                           const bc_sample *sample);

/* How far the best answer is ahead of another. */
static inline int bc_lead_over(const bc_weighing *weighing, size_t other) {
    return other == weighing->best
               ? BC_HOPELESS
               : weighing->readings[other].total - weighing->readings[weighing->best].total;
}

/* How much more a reading costs than noise does. That of a language is well under 0. */
static inline int bc_misfit(const bc_weighing *weighing, size_t index) {
    return weighing->readings[index].plain_cost - weighing->noise_cost;
}

void bc_add_evidence(bc_evidence *evidence, const bc_weighing *weighing);

/* For a text that can only be in that candidate, and is not stated to be. */
void bc_add_certain_evidence(bc_evidence *evidence, size_t index);

#endif
