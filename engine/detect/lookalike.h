/* Encodings that the model cannot tell apart in some text. Byte F5 is Portuguese "õ" in
 * Windows-1252 and Hungarian "ő" in Windows-1250, and a model without Hungarian would choose "õ" in
 * every word just for being commoner. But a language that it lacks has letters that it thinks rare.
 * So a reading is in doubt unless its characters also suit their neighbours better than any vowel,
 * consonant or sign would. */
#ifndef BC_DETECT_LOOKALIKE_H
#define BC_DETECT_LOOKALIKE_H

#include "detect/weigh.h"

/* From the texts of a survey that are not as stated. Start from zero, and free `samples`. */
typedef struct bc_lookalike_evidence {
    bc_buffer samples;
    bool has_won[BC_MAX_CANDIDATES];
    /* Whole words of high bytes make sense in it, which does not happen by chance. */
    bool reads_a_script[BC_MAX_CANDIDATES];
} bc_lookalike_evidence;

void bc_keep_for_lookalikes(bc_lookalike_evidence *evidence, const bc_detector *detector,
                            const bc_sample *sample, const bc_weighing *weighing);

/* Sets the survey's `doubted`. Its `encodings` must be known. */
void bc_find_lookalikes(bibconv_survey *survey, const bc_detector *detector,
                        const bc_lookalike_evidence *evidence);

/* The offset of the first byte that a lookalike of `source` reads otherwise, which becomes *rival;
 * or `size`. */
size_t bc_find_doubtful_byte(const bc_detector *detector, const bibconv_survey *survey,
                             const bc_candidate *source, const uint8_t *text, size_t size,
                             bc_candidate **rival);

#endif
