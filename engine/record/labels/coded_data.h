/* Coded data is text in which each position has a fixed meaning, as in UNIMARC's 100$a and MAB2's
 * 030. Positions count characters, since some systems fill with no-break spaces. */
#ifndef BC_RECORD_LABELS_CODED_DATA_H
#define BC_RECORD_LABELS_CODED_DATA_H

#include "record/record.h"

typedef struct bc_coded_place {
    bc_field *field;
    size_t start, end; /* of the coded data, in the field's text */
    size_t position;   /* in the coded data */
} bc_coded_place;

/* Copies `size` characters, with a blank for each that is missing or not ASCII. Returns where they
 * are in the record's original. */
size_t bc_read_coded(const bc_record *record, const bc_coded_place *place, uint8_t *out,
                     size_t size);

/* Replaces `size` characters, giving the field a new text in `store`. Coded data that stops before
 * the place is filled out with `fill`, and is never lengthened just to end in blanks. */
void bc_write_coded(bc_record *record, const bc_coded_place *place, const uint8_t *text,
                    size_t size, uint8_t fill, bc_buffer *store);

#endif
