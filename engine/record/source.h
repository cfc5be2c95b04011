/* Deciding which encoding a record is really in, from its label and from what engine/detect makes
 * of its bytes. */
#ifndef BC_RECORD_SOURCE_H
#define BC_RECORD_SOURCE_H

#include "detect/guess.h"
#include "record/labels/label.h"

typedef struct bc_source_choice {
    bc_charset *source;
    /* NULL, unless `source` is only on trial because the label seems false. Then it is what the
     * label names. */
    bc_charset *fallback;
} bc_source_choice;

/* What the caller says, else the label, else the dialect. */
bc_charset *bc_stated_source(bc_charsets *charsets, const bc_label *label);

/* The same, unless the record's bytes speak against it. */
bc_source_choice bc_detect_source(bc_charsets *charsets, const bc_record *record,
                                  const bc_label *label);

/* What came of reading a record in the chosen source. */
typedef struct bc_reading {
    size_t first_finding; /* that the reading made */
    const uint8_t *utf8;  /* the fields that needed converting, if the target is UTF-8 */
    size_t utf8_size;
} bc_reading;

typedef struct bc_verdict {
    bc_charset *source; /* the fallback if the trial has failed, and otherwise the same as before */
    const char *better; /* an encoding in which the record reads clearly better, or NULL */
} bc_verdict;

bc_verdict bc_judge_reading(bc_guesser *guesser, const bc_record *record, bc_source_choice choice,
                            bc_reading reading);

/* Reports that the record reads better in that encoding, and names it in the problems from
 * `first_finding` on. */
void bc_suggest_encoding(bc_record *record, const char *better, size_t first_finding);

/* Reports what an earlier conversion left in a record that is read as UTF-8. */
void bc_check_utf8_text(bc_record *record, const bc_charset *target);

#endif
