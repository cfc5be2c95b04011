/* MARC-8 returns to ASCII at each delimiter. A subfield that ends in another set may have been
 * written by a system that thought otherwise, and then the next one is read wrongly. */
#ifndef BC_RECORD_UNCLOSED_ESCAPES_H
#define BC_RECORD_UNCLOSED_ESCAPES_H

#include "record/record.h"

/* For the subfield whose text is from `start` to `end`. */
void bc_check_subfield_escapes(bc_record *record, const bc_field *field, size_t start, size_t end);

/* For each subfield from the field `first` on, but those of `label_field`. The record must have a
 * `field_gap`. */
void bc_check_all_escapes(bc_record *record, const bc_record_scans *scans, const bc_field *first,
                          const bc_field *label_field);

#endif
