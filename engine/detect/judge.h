/* Deciding which encoding a text is in, from what is stated, what is expected and how it reads. */
#ifndef BC_DETECT_JUDGE_H
#define BC_DETECT_JUDGE_H

#include "detect/quick_check.h"
#include "detect/weigh.h"

/* All that is known of a text but its bytes. */
typedef struct bc_claim {
    const bibconv_survey *survey;
    bc_candidate *stated;
    bc_candidate *usual; /* what it would be in without its label; may be NULL */
    bool is_given;       /* a user stated it, and is obeyed unless the text is UTF-8 */
} bc_claim;

typedef enum bc_certainty {
    BC_SURE,
    BC_CLOSE,    /* the rival is nearly as likely; or, if the encoding was given, a little more */
    BC_POOR_FIT, /* no other reading is as good, but this one is not good either */
    BC_GARBLED   /* the rival is clearly right, or there is none and nothing fits */
} bc_certainty;

typedef struct bc_verdict {
    bc_candidate *source; /* to read the text in */
    bc_certainty certainty;
    bc_candidate *rival; /* may be NULL */
} bc_verdict;

typedef struct bc_text_kind {
    bool is_utf8; /* well-formed, and not just ASCII */
    bool has_shifts;
} bc_text_kind;

/* The source of a text with high bytes or shifts, if a quick check is enough to tell; else NULL. It
 * is the verdict as long as the text then decodes without errors. For UTF-8, *is_sound is set as
 * by bc_seems_sound(). */
bc_candidate *bc_quick_verdict(bc_detector *detector, const bc_claim *claim,
                               const bc_quick_text *text, bc_text_kind kind, bool *is_sound);

/* Whether a quick check is enough to tell that well-formed UTF-8 was never misread. */
bool bc_seems_sound(bc_detector *detector, const bibconv_survey *survey, const bc_quick_text *text);

bc_odds bc_odds_of(const bc_claim *claim);

bc_verdict bc_judge(bc_detector *detector, const bc_claim *claim, const bc_sample *sample);

/* For a part of a text that was judged to be in `whole`, which it takes clear evidence to leave. */
bc_verdict bc_judge_part(bc_detector *detector, const bc_claim *claim, bc_candidate *whole,
                         const bc_sample *sample, bool is_utf8);

#endif
