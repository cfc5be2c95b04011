/* Watching a text that is converted in the encoding that was given, for signs that this is wrong or
 * that the text was damaged earlier. It changes nothing that is written. */
#ifndef BC_JOB_TEXT_REVIEW_H
#define BC_JOB_TEXT_REVIEW_H

#include "job/text_findings.h"
#include "job/window.h"

/* Start from zero, and set the first three and the detector's first members. */
typedef struct bc_text_review {
    bc_text_findings *findings;
    bc_window *window;
    const bc_name *from;
    bc_detector detector;
    bc_mender mender;

    const char *suggestion; /* an encoding that would fit better, or NULL */
    bool is_surveyed, is_doubted;
    bibconv_survey survey;
    bc_verdict verdict; /* on the latest block, which is told only if it has no errors */
} bc_text_review;

/* Before a block is converted, so that its problems can have the suggestion. `start` is where it
 * begins in the window. */
void bc_review_encoding(bc_text_review *review, size_t start, bool last);

/* After it was, if that did not stop. `has_errors` says that problems have shown the cause. */
void bc_finish_review(bc_text_review *review, size_t start, bool last, bool has_errors);

void bc_close_text_review(bc_text_review *review);

#endif
