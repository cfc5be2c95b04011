/* What the two ways of converting a record's fields share. fields.c takes a subfield at a time, and
 * joined_fields.c all of them in one call. */
#ifndef BC_RECORD_FIELD_PASS_H
#define BC_RECORD_FIELD_PASS_H

#include "record/charsets.h"
#include "record/record.h"

/* Start from zero, and set the first four. */
typedef struct bc_field_converter {
    const bc_record_scans *scans;
    const bc_charset *target;
    bibconv_action loss; /* what the policy does with a character: replaced or skipped */
    bool normalizes;
    bool writes_labels;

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

/* What a converter is being fed, which decides where in the record its problems are. */
typedef enum bc_pass_input {
    BC_ONE_SUBFIELD,
    BC_FIELD_WITHOUT_CODES,
    BC_JOINED_FIELDS /* whose problems are only noticed, to be found again subfield by subfield */
} bc_pass_input;

/* One call of bc_convert_fields(). */
typedef struct bc_field_pass {
    bc_field_converter *converter;
    bc_record *record;
    const bc_field *label_field;
    const bc_charset *source;

    bc_pass_input input;
    const bc_field *field;
    size_t start; /* of the input, in that field */
    bool met_problem;
} bc_field_pass;

/* The first byte from `from` on that is not plain ASCII, or the field's size. */
static inline size_t bc_find_special(const bc_field_pass *pass, const bc_field *field,
                                     size_t from) {
    return from + pass->converter->scans->find_special(field->text + from, field->size - from);
}

static inline void bc_add_converted(bc_buffer *out, const bc_charset *source, const uint8_t *text,
                                    size_t size, bool last) {
    const size_t kernel_room = 512; /* lets the vector kernels run to the end of the input */
    bibconv_result result = {BIBCONV_OUTPUT_FULL, 0, 0};
    while (result.status == BIBCONV_OUTPUT_FULL) {
        uint8_t *room = bc_buffer_room(out, size + kernel_room);
        if (room == NULL) {
            bibconv_reset(source->converter);
            return;
        }
        result =
            bibconv_convert(source->converter, text, size, room, out->capacity - out->size, last);
        out->size += result.written;
        text += result.read;
        size -= result.read;
    }
}

#endif
