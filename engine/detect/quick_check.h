/* A look at a few words that costs next to nothing, and spares sound text the weighing of every
 * candidate.
 *
 * It takes bytes as they lie in a file: a line or a field ends at `end_of_part`, and the byte after
 * a BC_DELIMITER is a code and not a letter. BC_SCAN_SLACK more bytes may be read after them. */
#ifndef BC_DETECT_QUICK_CHECK_H
#define BC_DETECT_QUICK_CHECK_H

#include "detect/detector.h"

typedef struct bc_quick_text {
    const uint8_t *bytes;
    size_t size;
    uint8_t end_of_part;
    /* An odd word proves nothing alone, but in many texts it does, so a survey must weigh it. */
    bool is_for_survey;
} bc_quick_text;

/* Whether the text reads as a language in `reader`, and no better in the commonest others.
 * `is_expected` says that a survey speaks firmly for the reading, so it need only make sense. */
bool bc_reads_well(bc_detector *detector, bc_candidate *reader, const bc_quick_text *text,
                   bool is_expected);

/* Whether well-formed UTF-8 reads as a language, and no better as something that was misread. */
bool bc_is_sound_utf8(bc_detector *detector, const bc_quick_text *text, bool is_expected);

#endif
