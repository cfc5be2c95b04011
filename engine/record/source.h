/* Deciding which encoding a record is really in, and each of its fields, from its label and from
 * what engine/detect makes of its bytes. */
#ifndef BC_RECORD_SOURCE_H
#define BC_RECORD_SOURCE_H

#include "detect/surveyor.h"
#include "record/labels/label.h"

/* Start from zero, and set `charsets` and the detector's first members. */
typedef struct bc_source_finder {
    bc_charsets *charsets;
    bc_detector detector;
    bool has_survey; /* else it is made of nothing when first needed */
    bibconv_survey survey;
    bc_charset *detected[BC_MAX_CANDIDATES]; /* by candidate; each is made when first needed */
    size_t first_high;                       /* in the present record; 0 if it has none */
    bc_buffer words;
    bc_buffer field_sources, field_verdicts;
} bc_source_finder;

void bc_close_source_finder(bc_source_finder *finder);

/* How to read one record. */
typedef struct bc_sources {
    bc_charset *of_record;
    bc_charset **of_fields; /* NULL if all are in the record's */
    bool is_provisional;    /* it holds only if the text then decodes without errors */
    bool is_sound_utf8;     /* it need not be searched for misread text */

    /* For bc_report_sources(). */
    bc_verdict verdict;
    const bc_field *first_judged;
    size_t first_place; /* in that field */
} bc_sources;

/* A character that the target lacks says nothing about the source. */
static inline bool bc_is_decoding_problem(const bc_finding *finding) {
    return finding->kind == BC_TEXT_PROBLEM && finding->problem != BIBCONV_UNENCODABLE;
}

/* What the caller says, else the form, else the label, else the dialect. */
bc_charset *bc_stated_source(bc_charsets *charsets, const bc_label *label);

/* Takes a quick check for an answer where it can. Running out of memory shows in the detector. */
void bc_find_sources(bc_source_finder *finder, const bc_record *record, const bc_label *label,
                     bc_sources *sources);

/* Weighs every candidate, for the record and for each field. */
bc_sources bc_weigh_sources(bc_source_finder *finder, const bc_record *record,
                            const bc_label *label);

/* Gives `sources` an entry for each field, unless it has them. False if memory ran out. */
bool bc_list_field_sources(bc_source_finder *finder, const bc_record *record, bc_sources *sources);

/* Reports each doubt, and each field that is not in the encoding of its record. The findings from
 * `first_problem` on are those of reading the text. */
void bc_report_sources(bc_source_finder *finder, bc_record *record, const bc_label *label,
                       const bc_sources *sources, size_t first_problem, bibconv_action remedy);

/* Adds a record to a survey in the making. */
void bc_survey_record(bc_source_finder *finder, bc_surveyor *surveyor, const bc_record *record,
                      const bc_label *label);

/* Makes the detector and the survey ready. False if memory ran out. */
bool bc_prepare_source_finder(bc_source_finder *finder);

#endif
