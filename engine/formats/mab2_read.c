#include "formats/boundary.h"
#include "formats/digits.h"
#include "formats/framed_read.h"
#include "formats/framed_repair.h"
#include "formats/mab2.h"
#include "formats/stale_lengths.h"

static bool opens_with_tag(const bc_field *stretch) {
    return stretch->size >= BC_TAG_SIZE && bc_are_printable(stretch->text, BC_TAG_SIZE);
}

static bc_field take_tag(const bc_field *stretch) {
    return (bc_field){stretch->text, stretch->text + BC_TAG_SIZE, stretch->size - BC_TAG_SIZE,
                      stretch->origin + BC_TAG_SIZE};
}

static bool parse_sound(bc_reader *reader, bc_record *record, size_t field_ends) {
    size_t end = record->original_size - 1;
    uint32_t *stops =
        (uint32_t *)bc_buffer_room(&reader->scratch, (field_ends + BC_SCAN_SLACK) * sizeof *stops);
    if (stops == NULL || end < BC_LEADER_SIZE || !bc_reserve_fields(record, field_ends) ||
        reader->scans->find_each(stops, record->original + BC_LEADER_SIZE, end - BC_LEADER_SIZE,
                                 BC_FIELD_END) != field_ends) {
        return false;
    }
    size_t at = BC_LEADER_SIZE;
    for (size_t i = 0; i < field_ends; i++) {
        size_t stop = BC_LEADER_SIZE + stops[i];
        const bc_field stretch = {NULL, record->original + at, (uint32_t)(stop - at), (uint32_t)at};
        if (!opens_with_tag(&stretch)) {
            return false;
        }
        record->fields[i] = take_tag(&stretch);
        at = stop + 1;
    }
    record->field_count = field_ends;
    record->is_as_read = true;
    record->field_gap = 1 + BC_TAG_SIZE;
    return at == end;
}

/* Keeps the stretches between terminators that are fields, and reports the others. */
static void keep_tagged_fields(bc_record *record) {
    size_t kept = 0;
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *stretch = &record->fields[i];
        if (opens_with_tag(stretch)) {
            record->fields[kept++] = take_tag(stretch);
        } else if (stretch->size == 0) {
            bc_report(record, BC_PADDING, BIBCONV_REPAIRED, NULL, stretch->origin, 1);
        } else {
            bc_report_stray_data(record, stretch->origin, stretch->size);
        }
    }
    record->field_count = kept;
}

/* Fields are in the order of their tags, so a step back shows where another record was joined on.
 * NULL if there is none. */
static const bc_field *find_step_back(const bc_record *record) {
    for (size_t i = 1; i < record->field_count; i++) {
        if (memcmp(record->fields[i].tag, record->fields[i - 1].tag, BC_TAG_SIZE) < 0) {
            return &record->fields[i];
        }
    }
    return NULL;
}

/* The record's length is the only number that can show a loss. Writers differ on whether it counts
 * the terminator and a line end, and some put a running number or a constant there. */
static void report_loss(bc_reader *reader, bc_record *record, size_t end) {
    size_t stated = bc_stated_record_length(record->original);
    const uint8_t *after = record->input + record->input_size;
    size_t line_end = after[0] == '\n' ? 1 : memcmp(after, "\r\n", 2) == 0 ? 2 : 0;
    if (stated == BC_NOT_A_NUMBER || stated <= BC_LEADER_SIZE || stated == BC_MAX_LENGTH ||
        end >= BC_MAX_LENGTH || (stated >= end && stated <= record->original_size + line_end) ||
        stated == end + 1 || record->original[end - 1] != BC_FIELD_END) {
        return;
    }
    bc_stated_text text = {.bytes = record->original, .size = end, .stated = stated - 1};
    reader->scratch.failed |= !bc_explain_lengths(&text, 1);
    if (text.expected == text.size) {
        return;
    }
    const bc_field *joint = find_step_back(record);
    if (joint != NULL) {
        bc_report(record, BC_FUSED_RECORDS, BIBCONV_NOTED, joint, joint->origin, 0);
    } else {
        bc_report_numbers(record, text.expected > text.size ? BC_MISSING_TEXT : BC_EXTRA_TEXT,
                          BIBCONV_NOTED, NULL, 0, text.expected, text.size)
            ->subject = "record";
    }
}

static bool parse_damaged(bc_reader *reader, bc_record *record, size_t end) {
    const uint8_t *bytes = record->original;
    size_t size = record->original_size;
    size_t length = bc_stated_record_length(bytes);
    bool ends_field = bytes[end - 1] == BC_FIELD_END;
    if (!bc_is_terminated(record) && (!ends_field || length > end + 1)) {
        return bc_reject(record, bc_is_mab2_leader(bytes, size) ? BC_TRUNCATED : BC_NOT_A_RECORD,
                         length, size);
    }
    /* Its version is out of place, and no cut could bring it back. */
    if (!bc_is_mab2_leader(bytes, size) && bc_hides_mab2_leader(bytes, size)) {
        return bc_reject(record, BC_NOT_A_RECORD, length, size);
    }
    for (size_t at = BC_LEADER_DIGITS; at < BC_LEADER_SIZE; at++) {
        if (!bc_is_printable(record->leader[at])) {
            bc_mend_leader_byte(record, at, ' ');
        }
    }
    bc_check_frame(record, end);
    if (!bc_split_fields(record, reader->scans, BC_LEADER_SIZE, end)) {
        return false;
    }
    keep_tagged_fields(record);
    if (!ends_field) {
        bc_report_unended_field(record, end);
    }
    if (bc_is_mab2_leader(bytes, size)) {
        report_loss(reader, record, end);
    }
    return record->field_count != 0 || bc_reject(record, BC_NOT_A_RECORD, length, size);
}

bc_read bc_read_mab2(bc_reader *reader, const bc_unread *input, bc_record *record) {
    static const bc_framed_parser parser = {.family = BC_FAMILY_MAB,
                                            .keeps_line_end = true,
                                            .parse_sound = parse_sound,
                                            .parse_damaged = parse_damaged};
    record->indicator_count = record->code_size = 1;
    return bc_read_framed(&parser, reader, input, record);
}

bc_excerpt bc_find_mab2_id(const bc_record *record) {
    const bc_field *field = bc_find_field(record, "001");
    size_t start = field != NULL               ? field->origin
                   : bc_opens_with_001(record) ? BC_LEADER_SIZE + BC_TAG_SIZE
                                               : record->original_size;
    bc_excerpt text = bc_field_as_read(record, start);
    size_t indicators = bc_least(record->indicator_count, text.size);
    return (bc_excerpt){text.bytes + indicators, text.size - indicators};
}
