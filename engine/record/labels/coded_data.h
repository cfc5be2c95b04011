/* Coded data is text in which each position has a fixed meaning, as in UNIMARC's 100$a and MAB2's
 * 030. It should be ASCII. Where it is not, systems differ on whether a position is a byte, a
 * character or a letter with its marks, so the label is looked for at each. */
#ifndef BC_RECORD_LABELS_CODED_DATA_H
#define BC_RECORD_LABELS_CODED_DATA_H

#include "record/record.h"

enum {
    BC_CODED_FILL = '|' /* "not coded", in both dialects */
};

typedef struct bc_coded_place {
    bc_field *field;
    size_t start, end; /* of the coded data, in the field's text */
    size_t position;   /* of the label, in the coded data */
    /* Set by bc_locate_coded(). */
    size_t at;      /* of the label, in the field's text */
    size_t missing; /* positions between the end of the coded data and the label */
} bc_coded_place;

/* Whether a label seems to start here. The byte before it and the one after can be read. */
typedef bool bc_label_test(const uint8_t *text);

/* Finds the label, and sets the record's `before_label` if anything but ASCII is ahead of it. */
void bc_locate_coded(bc_record *record, bc_coded_place *place, bc_label_test *is_label);

/* Copies `size` characters, with a blank for each that is missing or not ASCII. Returns where they
 * are in the record's original. */
size_t bc_read_coded(const bc_record *record, const bc_coded_place *place, uint8_t *out,
                     size_t size);

/* Replaces `size` characters, giving the field a new text in `store`. Coded data that stops before
 * the place is filled out with `fill`, and is never lengthened just to end in blanks. */
void bc_write_coded(bc_record *record, const bc_coded_place *place, const uint8_t *text,
                    size_t size, uint8_t fill, bc_buffer *store);

/* `out` ends, from `start` on, with what the record's `before_label` was converted to. If that
 * would move the label, puts ASCII of the right length in its place and returns true. */
bool bc_keep_label_in_place(const bc_record *record, const bc_field *field, bc_buffer *out,
                            size_t start, bool is_utf8);

#endif
