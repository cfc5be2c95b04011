#include "record/record.h"

void bc_record_rewind(bc_record *record) {
    record->field_count = record->findings.count = 0;
    record->line_end = "";
    record->is_valid_utf8 = record->has_stray_separator = record->is_as_read = false;
    record->has_usual_fields = false;
    record->field_gap = record->before_label.end = 0;
    bc_buffer_clear(&record->field_store);
    bc_buffer_clear(&record->findings.store);
}

void bc_record_start(bc_record *record, bc_family family, const uint8_t *original, size_t size,
                     uint64_t offset) {
    record->input = record->original = original;
    record->input_size = record->original_size = size;
    record->offset = offset;
    record->line = 0;
    record->family = family;
    if (BC_UNLIKELY(record->copy.bytes != NULL || record->cuts.bytes != NULL)) {
        bc_buffer_clear(&record->copy);
        bc_buffer_clear(&record->cuts);
    }
    record->stated_encoding = NULL;
    record->is_decoded = record->lacks_leader = record->is_isis = false;
    bc_record_rewind(record);
}

void bc_record_free(bc_record *record) {
    bc_buffer_free(&record->field_store);
    bc_buffer_free(&record->findings.store);
    bc_buffer_free(&record->copy);
    bc_buffer_free(&record->cuts);
}

bool bc_reserve_fields(bc_record *record, size_t count) {
    record->fields =
        (bc_field *)bc_buffer_room(&record->field_store, (count + 1) * sizeof(bc_field));
    record->field_count = 0;
    return record->fields != NULL;
}

size_t bc_scan_record(bc_record *record, const bc_record_scans *scans) {
    const uint8_t *bytes = record->original;
    /* Its own terminator would make every record count as one with a control. */
    size_t size = record->original_size - (bytes[record->original_size - 1] == BC_RECORD_END);
    bc_survey survey = scans->survey(bytes, size);
    record->traits = survey.traits;
    record->has_shifts =
        bc_has_trait(record, BC_HAS_CONTROL) &&
        (memchr(bytes, BC_ESCAPE, size) != NULL || memchr(bytes, BC_SHIFT_OUT, size) != NULL ||
         memchr(bytes, BC_SHIFT_IN, size) != NULL);
    return survey.field_ends;
}

/* How many bytes of the input were cut out before `at` in the original. */
static size_t count_cut_before(const bc_record *record, size_t at) {
    const bc_cut *cuts = (const bc_cut *)record->cuts.bytes;
    size_t low = 0;
    for (size_t high = record->cuts.size / sizeof *cuts; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (cuts[middle].at <= at) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low != 0 ? cuts[low - 1].total : 0;
}

/* Gives a finding its offset, its tag and the code of the last subfield that starts before it. */
static void place(const bc_record *record, bc_finding *finding, const bc_field *field, size_t at) {
    bibconv_finding *shown = &finding->shown;
    finding->at = at;
    shown->offset = record->offset + (uint32_t)(at + count_cut_before(record, at));
    if (field == NULL) {
        return;
    }
    memcpy(shown->tag, field->tag, BC_TAG_SIZE);
    /* The search could take the whole of a huge field for each of its bytes. */
    if (at <= field->origin || at > record->original_size || finding == &record->findings.unkept) {
        return;
    }
    const uint8_t *delimiter =
        memrchr(record->original + field->origin, BC_DELIMITER, at - field->origin);
    if (delimiter == NULL) {
        return;
    }
    const uint8_t *code = delimiter + 1;
    size_t size = bc_least(bc_least(record->code_size, sizeof shown->subfield - 1),
                           (size_t)(record->original + at - code));
    for (size_t i = 0; i < size && bc_is_printable(code[i]); i++) {
        shown->subfield[i] = (char)code[i];
    }
}

bc_finding *bc_report(bc_record *record, bc_finding_kind kind, bibconv_action action,
                      const bc_field *field, size_t at, size_t size) {
    bc_finding *finding = bc_add_finding(&record->findings, kind, action);
    bibconv_finding *shown = &finding->shown;
    place(record, finding, field, at);
    if (at < record->original_size) {
        size = bc_least(bc_least(size, sizeof shown->bytes), record->original_size - at);
        memcpy(shown->bytes, record->original + at, size);
        shown->byte_count = (uint32_t)size;
    }
    return finding;
}

bc_finding *bc_report_fault(bc_record *record, const bc_fault *fault, size_t at) {
    bc_finding *finding = bc_add_finding(&record->findings, fault->kind, fault->action);
    finding->fault = fault;
    finding->at = bc_least(at, record->input_size);
    finding->shown.offset = record->offset + finding->at;
    finding->shown.is_doubt = fault->action == BIBCONV_NOTED;
    return finding;
}

bc_finding *bc_report_numbers(bc_record *record, bc_finding_kind kind, bibconv_action action,
                              const bc_field *field, size_t at, size_t stated, size_t actual) {
    bc_finding *finding = bc_report(record, kind, action, field, at, 0);
    finding->stated = stated;
    finding->actual = actual;
    return finding;
}

void bc_report_problem(bc_record *record, const bibconv_problem *problem, const bc_field *field,
                       size_t at) {
    place(record, bc_add_problem(&record->findings, problem), field, at);
}
