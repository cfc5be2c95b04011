/* Watching a text that is converted in the encoding that was given, for signs that this is wrong or
 * that the text was damaged earlier. It changes nothing that is written. */
#ifndef BC_JOB_TEXT_REVIEW_H
#define BC_JOB_TEXT_REVIEW_H

#include "job/text_damage.h"
#include "job/window.h"

/* Start from zero, and set the first three and the detector's first members. */
typedef struct bc_text_review {
    bc_text_findings *findings;
    bc_window *window;
    const bc_name *from;
    bc_detector detector;
    bc_text_mender mender;
    bibconv_survey survey;
    bc_buffer decoded; /* a line of UTF-16 or UTF-32, as UTF-8 */

    const char *suggestion; /* for -f, once the encoding is known to be wrong; it ends the review */
    bool applies, is_surveyed;
    bool has_sound_block; /* an earlier one had more than ASCII, and read well */
    bool is_close_told;
    unsigned vain_searches; /* for a better encoding */

    /* The block in progress. */
    size_t start; /* in the window */
    size_t first; /* its first high byte or escape, or the window's size */
    bool is_last, is_shifted;
    bool has_errors, has_stray_bytes;
    bool has_wrong_start;
    bc_verdict doubt; /* if it has a rival */
    bc_lines doubted;
} bc_text_review;

/* Before the last `size` bytes of the window are converted. `is_shifted` is the converter's state.
 */
void bc_review_block(bc_text_review *review, size_t size, bool last, bool is_shifted);

/* For bad input at window[at]. Returns the -f that would read it, or NULL. */
const char *bc_review_error(bc_text_review *review, size_t at);

/* After the block was converted, tells what its errors have not shown. */
void bc_finish_review(bc_text_review *review);

void bc_close_text_review(bc_text_review *review);

#endif
