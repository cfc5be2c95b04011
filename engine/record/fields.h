/* Converting the text of fields, and nothing else in them: indicators and subfield codes are
 * kept from any converter that could put a mark on them or shift them into another set. */
#ifndef BC_RECORD_FIELDS_H
#define BC_RECORD_FIELDS_H

#include "record/charsets.h"
#include "record/record.h"

/* Start from zero, and set the first four. */
typedef struct bc_field_converter {
    const bc_record_scans *scans;
    const bc_charset *target;
    bibconv_action loss; /* what the policy does with a character: replaced or skipped */
    bool normalizes;

    /* The caller sets these for each record. */
    size_t first_high; /* in its original, if it has a high byte */
    /* If it is not NULL, the source of each field, in place of that of the record. */
    bc_charset *const *field_sources;

    /* What the last call made. */
    bc_buffer texts;   /* of the fields that needed converting, one after the other */
    bc_buffer changes; /* which of them is whose */
    /* If the fields from this one on were joined, `changes` has only where each ends. */
    bc_field *first_joined;
    const bc_field *label_field;

    bc_buffer scratch;
    struct bc_field_pass *pass; /* the call in progress, for bc_note_problem() */
} bc_field_converter;

/* Forgets what the last call made. */
void bc_field_converter_clear(bc_field_converter *converter);
void bc_field_converter_free(bc_field_converter *converter);

/* The converter of every source must have this as its handler, and the bc_field_converter as its
 * context. */
bibconv_problem_handler bc_note_problem;

/* Converts the text and reports its problems, but leaves the fields as they are, so that another
 * source can still be tried. `label_field` may be NULL. False if memory ran out. */
bool bc_convert_fields(bc_field_converter *converter, bc_record *record,
                       const bc_field *label_field, const bc_charset *source);

/* Gives the fields what the last bc_convert_fields() made, which lasts until the next. */
void bc_use_converted_fields(const bc_field_converter *converter, bc_record *record);

#endif
