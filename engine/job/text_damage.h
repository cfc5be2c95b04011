/* Finding earlier damage in the lines of a plain text, and mending it if the job asks for that. */
#ifndef BC_JOB_TEXT_DAMAGE_H
#define BC_JOB_TEXT_DAMAGE_H

#include "job/text_findings.h"

/* Start from zero, and set the first three. */
typedef struct bc_text_mender {
    bc_text_findings *findings;
    bc_detector *detector;
    const bibconv_survey *survey;
    bool is_xml, is_mnemonic;
    bc_mender mender;
} bc_text_mender;

/* Takes the start of the text. References are no damage in XML, nor mnemonics in MARCMaker's form,
 * where to expand {dollar} would make a subfield. */
void bc_look_for_markup(bc_text_mender *mender, const uint8_t *bytes, size_t size);

/* Tells nothing. `is_sound` says that only codes and escapes need be looked for. */
bc_damage bc_examine_line(bc_text_mender *mender, const bc_lines *line, bc_candidate *source,
                          bool is_sound);

/* Tells what that finds. True if the line was repaired, and so its text is in the mender. */
bool bc_mend_line(bc_text_mender *mender, const bc_lines *line, bc_candidate *source, bool is_sound,
                  bc_text_place place);

#endif
