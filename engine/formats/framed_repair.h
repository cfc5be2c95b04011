/* What the repairs of ISO 2709 and MAB2 share. The separators are believed before the numbers. */
#ifndef BC_FORMATS_FRAMED_REPAIR_H
#define BC_FORMATS_FRAMED_REPAIR_H

#include "record/record.h"

static inline bool bc_is_terminated(const bc_record *record) {
    return record->original[record->original_size - 1] == BC_RECORD_END;
}

/* The offset of the first field terminator from `from` on, or `end`. */
size_t bc_find_field_end(const bc_record *record, size_t from, size_t end);

/* Where the fields stop: before the record's terminator, or before whatever stands in its place. */
size_t bc_find_end_of_fields(const bc_record *record);

/* Leaves the record with no fields, and with this finding alone, since nothing was mended after
 * all. Returns false. */
bool bc_reject(bc_record *record, bc_finding_kind kind, size_t stated, size_t actual);

void bc_mend_leader_byte(bc_record *record, size_t at, uint8_t byte);

/* Corrects a digit of the leader that the record shows to be false. `what` is for the message. */
void bc_mend_leader_size(bc_record *record, size_t at, size_t size, const char *what);

/* Reports a wrong length, and a terminator that is missing or does not follow the fields at `end`.
 */
void bc_check_frame(bc_record *record, size_t end);

void bc_report_unended_field(bc_record *record, size_t end);
void bc_report_stray_data(bc_record *record, size_t at, size_t size);

/* Makes a field, as yet without a tag, of each stretch between terminators. False if memory ran
 * out. */
bool bc_split_fields(bc_record *record, const bc_record_scans *scans, size_t start, size_t end);

#endif
