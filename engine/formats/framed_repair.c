#include "formats/framed_repair.h"

#include "formats/boundary.h"
#include "formats/digits.h"

size_t bc_find_field_end(const bc_record *record, size_t from, size_t end) {
    const uint8_t *found = memchr(record->original + from, BC_FIELD_END, end - from);
    return found != NULL ? (size_t)(found - record->original) : end;
}

size_t bc_find_end_of_fields(const bc_record *record) {
    const uint8_t *bytes = record->original;
    size_t size = record->original_size;
    size_t end = size - bc_is_terminated(record);
    for (size_t at = end; at > 0 && bc_padding_at(bytes + at - 1, 1) != 0; at--) {
        if (bytes[at - 1] == BC_FIELD_END) {
            return at;
        }
    }
    bool is_overwritten = end == size && size > BC_LEADER_SIZE && bytes[size - 2] == BC_FIELD_END &&
                          bc_stated_record_length(bytes) == size;
    return is_overwritten ? size - 1 : end;
}

bool bc_reject(bc_record *record, bc_finding_kind kind, size_t stated, size_t actual) {
    record->field_count = 0;
    bc_keep_findings(&record->findings, 0);
    bc_report_numbers(record, kind, BIBCONV_REJECTED, NULL, 0, stated, actual);
    return false;
}

void bc_mend_leader_byte(bc_record *record, size_t at, uint8_t byte) {
    bool loses = record->leader[at] >= 0x80;
    bc_report(record, BC_BAD_LEADER, loses ? BIBCONV_REPLACED : BIBCONV_REPAIRED, NULL, at, 1);
    record->leader[at] = byte;
}

void bc_mend_leader_size(bc_record *record, size_t at, size_t size, const char *what) {
    bc_finding *finding = bc_report(record, BC_BAD_LEADER, BIBCONV_REPAIRED, NULL, at, 1);
    finding->subject = what;
    finding->stated = bc_digit_value(record->leader[at]);
    finding->actual = size;
    record->leader[at] = (uint8_t)('0' + size);
}

void bc_check_frame(bc_record *record, size_t end) {
    size_t size = record->original_size;
    size_t stated = bc_stated_record_length(record->original);
    size_t actual = bc_is_terminated(record) ? size : end + 1;
    if (stated != actual) {
        bc_report_numbers(record, BC_WRONG_LENGTH, BIBCONV_REPAIRED, NULL, 0, stated, actual);
    }
    if (!bc_is_terminated(record)) {
        bc_report(record, BC_MISSING_TERMINATOR, BIBCONV_REPAIRED, NULL, end, size - end)->subject =
            "record";
    } else if (end + 1 != size) {
        bc_report(record, BC_PADDING, BIBCONV_REPAIRED, NULL, end, size - 1 - end);
    }
}

void bc_report_unended_field(bc_record *record, size_t end) {
    bc_report(record, BC_MISSING_TERMINATOR, BIBCONV_REPAIRED, NULL, end, 0)->subject =
        "last field";
}

void bc_report_stray_data(bc_record *record, size_t at, size_t size) {
    bc_report(record, BC_STRAY_DATA, BIBCONV_SKIPPED, NULL, at, size)->actual = size;
}

bool bc_split_fields(bc_record *record, const bc_record_scans *scans, size_t start, size_t end) {
    const uint8_t *bytes = record->original;
    if (!bc_reserve_fields(record, scans->count(bytes + start, end - start, BC_FIELD_END) + 1)) {
        return false;
    }
    for (size_t at = start; at < end;) {
        size_t stop = bc_find_field_end(record, at, end);
        record->fields[record->field_count++] =
            (bc_field){NULL, bytes + at, (uint32_t)(stop - at), (uint32_t)at};
        at = stop + 1;
    }
    return true;
}
