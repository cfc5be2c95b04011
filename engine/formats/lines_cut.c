#include "formats/lines_cut.h"

#include "formats/entry_map.h"
#include "formats/stale_lengths.h"

static bool lacks_line_end(const bc_record *record) {
    for (size_t at = record->input_size; at > 0; at--) {
        uint8_t byte = record->input[at - 1];
        if (byte == '\n' || byte == '\r' || !bc_is_padding(byte)) {
            return byte != '\n' && byte != '\r';
        }
    }
    return false;
}

/* The length that the leader gives, or 0. */
static size_t find_stated_length(const bc_builder *builder) {
    enum {
        FEWEST_LINES = 3 /* of a record of the diskette form */
    };
    const bc_record *record = builder->record;
    if (!builder->has_leader || !bc_are_digits(record->leader, BC_LEADER_DIGITS)) {
        return 0;
    }
    size_t stated = bc_stated_record_length(record->leader);
    /* The diskette form may have a running number there. */
    bool may_be_number = builder->is_always_mab2 && stated <= record->line / FEWEST_LINES + 1;
    return may_be_number ? 0 : stated;
}

/* The length in ISO 2709 or MAB2. The copy lacks its last terminators, and a directory. */
static size_t find_framed_length(const bc_builder *builder) {
    size_t open = builder->field_start != 0;
    size_t directory = (builder->field_count + open) * (BC_USUAL_ENTRY_SIZE - BC_TAG_SIZE) + 1;
    return builder->text->size + open + 1 +
           (builder->shape.family == BC_FAMILY_MAB ? 0 : directory);
}

static bool is_shorter_than_stated(bc_builder *builder, size_t missing) {
    size_t size = builder->text->size - BC_LEADER_SIZE;
    bc_stated_text text = {
        .bytes = builder->text->bytes + BC_LEADER_SIZE, .size = size, .stated = size + missing};
    builder->reader->scratch.failed |= !bc_explain_lengths(&text, 1);
    return text.expected > size;
}

static bool ends_in_empty_subfield(const bc_builder *builder) {
    const bc_buffer *text = builder->text;
    size_t size = builder->field_start != 0 ? text->size - builder->field_start : 0;
    size_t reach = bc_least(size, 1 + builder->shape.code_size);
    return memchr(text->bytes + text->size - reach, BC_DELIMITER, reach) != NULL;
}

void bc_check_for_cut_line(bc_builder *builder) {
    static const char advice[] = "the file may have been cut short, so check its end";
    static const bc_fault too_short = {
        BC_MISSING_TEXT, BIBCONV_NOTED,
        "the last line has no line end, and the record is shorter than its leader says", advice};
    static const bc_fault empty_subfield = {
        BC_MISSING_TEXT, BIBCONV_NOTED,
        "the last line has no line end, and its last subfield has no text", advice};
    const bc_record *record = builder->record;
    if (!lacks_line_end(record) || builder->text->failed) {
        return;
    }
    const uint8_t *last = record->input + record->input_size - 1;
    size_t stated = find_stated_length(builder);
    size_t actual = find_framed_length(builder);
    if (stated > actual && is_shorter_than_stated(builder, stated - actual)) {
        bc_note_fault(builder, &too_short, last);
    } else if (stated != actual && ends_in_empty_subfield(builder)) {
        bc_note_fault(builder, &empty_subfield, last);
    }
}
