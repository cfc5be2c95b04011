/* Converting a record: read its label, find its true encoding, convert its text, and make the label
 * true again. */
#ifndef BC_RECORD_CONVERT_H
#define BC_RECORD_CONVERT_H

#include "record/damage.h"
#include "record/fields.h"

/* It points into itself, so it cannot be moved once it is open. */
typedef struct bc_record_converter {
    bool detects;
    bc_isa isa;
    bc_charsets charsets;
    bc_source_finder finder;
    bc_record_mender mender;
    bc_field_converter fields;
    bc_buffer label_store;
} bc_record_converter;

/* `converter` starts from zero, and must be closed whether or not this succeeds. Under BIBCONV_STOP
 * it replaces, so that all of a record is reported; stopping is left to the caller. */
bibconv_status bc_record_converter_open(bc_record_converter *converter,
                                        const bibconv_registry *registry, const char *from,
                                        const char *to, const bibconv_record_options *options,
                                        bc_isa isa);
void bc_record_converter_close(bc_record_converter *converter);

/* Puts every buffer that grows with a record under `allowance`. */
void bc_limit_record_converter(bc_record_converter *converter, bc_allowance *allowance);

/* How a record was converted. */
typedef struct bc_conversion {
    const bc_dialect *dialect;
    const bc_charset *declared; /* NULL if no label names one */
    const bc_charset *source, *target;
    bool is_ascii;   /* so any source would have done */
    bool is_assumed; /* the source is neither UTF-8 nor named by the caller */
    bool is_given;   /* the caller named a source */
    /* For messages. */
    bc_detector *detector;
    const bc_buffer *excerpts;
} bc_conversion;

/* The record's new texts and what `conversion` points to last until the next call. */
bibconv_status bc_convert_record(bc_record_converter *converter, bc_record *record,
                                 bc_conversion *conversion);

/* Adds a record to a survey in the making. It may get findings, and is not converted. */
bibconv_status bc_add_to_survey(bc_record_converter *converter, bc_surveyor *surveyor,
                                bc_record *record);

#endif
