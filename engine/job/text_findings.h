/* Wording the findings of a plain text, and adding them to the run. */
#ifndef BC_JOB_TEXT_FINDINGS_H
#define BC_JOB_TEXT_FINDINGS_H

#include "detect/mend.h"
#include "detect/plain.h"
#include "job/run.h"
#include "record/finding.h"

/* Start from zero, and set `run`. */
typedef struct bc_text_findings {
    bc_run *run;
    bc_buffer message; /* of the next finding */
    bc_buffer readings;
    bc_findings made;
    bool is_told[BC_DAMAGE_KINDS];
    bc_tally kinds_met;
} bc_text_findings;

typedef struct bc_text_place {
    uint64_t offset, line;
} bc_text_place;

void bc_free_text_findings(bc_text_findings *findings);

/* Adds a finding with the message that has been built. */
void bc_tell(bc_text_findings *findings, const bibconv_finding *finding, uint64_t line);

/* Makes the finding of a problem. If it returns true, the message is wanted and has been begun. */
bool bc_begin_problem(bc_text_findings *findings, const bibconv_problem *problem, const char *from,
                      const char *to, bibconv_finding *finding);

/* Adds to the message of a problem at text[at], if that begins one of a terminal's codes. */
void bc_say_terminal_code(bc_text_findings *findings, const uint8_t *text, size_t size, size_t at);

/* Ends the message of a problem at which the text stops. */
void bc_say_way_on(bc_text_findings *findings, const bibconv_problem *problem,
                   bool may_name_source);

/* Tells what a text or a line was read as, with the `readings` that have been set. `usual` is the
 * encoding of the rest, or NULL. */
void bc_tell_source(bc_text_findings *findings, const char *source, const char *usual,
                    bc_text_place place);

/* Tells that the first bytes of a text belie the encoding `from`. */
void bc_tell_wrong_start(bc_text_findings *findings, const char *from, const char *suggestion,
                         const uint8_t *bytes, size_t size);

/* Sets `readings` from the first of the lines that the two read differently; `other` may be NULL.
 * Returns the offset there of the first byte that is not plain ASCII. */
size_t bc_compare_lines(bc_text_findings *findings, bc_detector *detector, const bc_lines *lines,
                        bc_candidate *one, bc_candidate *other);

/* Tells that the text is garbled, or uncertain, with the `readings` that have been set. */
void bc_tell_doubt(bc_text_findings *findings, bc_verdict verdict, const char *suggestion,
                   bc_text_place place);

/* Tells what bc_mend() found in a line: each repair, and else each kind once in a text. */
void bc_tell_damage(bc_text_findings *findings, const bc_mender *mender, const bc_damage *damage,
                    bool is_repaired, bc_text_place place);

#endif
