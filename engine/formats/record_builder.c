#include "formats/record_builder.h"

#include "base/utf8.h"
#include "formats/iso2709_shape.h"
#include "formats/leader_text.h"

/* Both limits bound the memory that a record of very many tiny parts takes. */
enum {
    MOST_FIELDS = 250000,
    MOST_PLACES = 250000 /* later findings have only a rough place */
};

const bc_fault bc_stray_text = {BC_STRAY_DATA, BIBCONV_SKIPPED, "text that belongs to no field",
                                "check whether the record lacks a field or a subfield"};
const bc_fault bc_no_record = {BC_NOT_A_RECORD, BIBCONV_REJECTED, "this is not a record",
                               "check whether a record is missing here"};

static const bc_fault too_many_fields = {BC_OVER_LIMIT, BIBCONV_REJECTED,
                                         "the record has over 250,000 fields",
                                         "split it in the catalogue that it came from"};
static const bc_fault short_tag = {BC_BAD_TAG, BIBCONV_REPAIRED, "a tag of fewer than three digits",
                                   "it got leading zeros"};
static const bc_fault unfit_tag = {
    BC_BAD_TAG, BIBCONV_SKIPPED, "a field has no tag of three ASCII characters",
    "it was left out, so correct its tag and convert the record again"};
static const bc_fault unfit_indicator = {
    BC_BAD_INDICATORS, BIBCONV_REPLACED, "an indicator is not one ASCII character",
    "it became a blank, so look up the code that belongs there"};
static const bc_fault extra_indicator = {BC_BAD_INDICATORS, BIBCONV_SKIPPED,
                                         "an indicator beyond those that the record can have",
                                         "it was left out"};
static const bc_fault missing_code = {BC_BAD_SUBFIELD_CODE, BIBCONV_NOTED, "a subfield has no code",
                                      "it got a blank, so give it one in a record editor"};
static const bc_fault long_code = {BC_BAD_SUBFIELD_CODE, BIBCONV_REPLACED,
                                   "a subfield code is longer than the leader allows",
                                   "it became a blank, so correct it and convert the record again"};
static const bc_fault second_leader = {BC_STRAY_DATA, BIBCONV_SKIPPED,
                                       "the record has a second leader",
                                       "it was left out; check whether two records were joined"};

/* ---- Places and findings ---- */

void bc_mark_new_place(bc_builder *builder, uint32_t distance) {
    bc_buffer *cuts = &builder->record->cuts;
    builder->distance = distance;
    if (cuts->size < MOST_PLACES * sizeof(bc_cut)) {
        const bc_cut cut = {(uint32_t)builder->text->size, distance};
        bc_buffer_add(cuts, &cut, sizeof cut);
    }
}

bc_finding *bc_note_fault(bc_builder *builder, const bc_fault *fault, const uint8_t *where) {
    bc_finding *finding = bc_report_fault(builder->record, fault, bc_offset_of(builder, where));
    const bc_buffer *text = builder->text;
    if (builder->field_start == 0 || builder->is_field_unfit || text->failed) {
        return finding;
    }
    memcpy(finding->shown.tag, text->bytes + builder->field_start, BC_TAG_SIZE);
    /* Findings that are only counted can be millions, so they do not search the field. */
    const uint8_t *delimiter = finding == &builder->record->findings.unkept
                                   ? NULL
                                   : memrchr(text->bytes + builder->field_start, BC_DELIMITER,
                                             text->size - builder->field_start);
    if (delimiter != NULL && delimiter + 1 < text->bytes + text->size &&
        bc_is_printable(delimiter[1])) {
        finding->shown.subfield[0] = (char)delimiter[1];
    }
    return finding;
}

void bc_refuse(bc_builder *builder, const bc_fault *fault, const uint8_t *where) {
    if (builder->refusal == NULL) {
        builder->refusal = fault;
        builder->refusal_offset = bc_offset_of(builder, where);
    }
}

/* ---- Text ---- */

static bool is_separator(uint32_t code_point) {
    return code_point >= BC_RECORD_END && code_point <= BC_DELIMITER;
}

void bc_add_control(bc_builder *builder, uint8_t byte, const uint8_t *where) {
    static const char seen[] = "one of the separators of ISO 2709 is inside a value";
    static const char advice[] = "check whether a letter belongs there";
    static const bc_fault replaced = {BC_STRAY_SEPARATOR, BIBCONV_REPLACED, seen, advice};
    static const bc_fault skipped = {BC_STRAY_SEPARATOR, BIBCONV_SKIPPED, seen, advice};
    if (!is_separator(byte)) {
        bc_buffer_add_byte(builder->text, byte);
        return;
    }
    bool skips = builder->reader->loss == BIBCONV_SKIPPED;
    bibconv_finding *shown = &bc_note_fault(builder, skips ? &skipped : &replaced, where)->shown;
    shown->bytes[0] = byte;
    shown->byte_count = 1;
    /* The text may be in any encoding, unless the form says that it is Unicode. */
    if (!skips) {
        bool is_unicode = bc_is_stated_utf8(builder->record);
        builder->has_unicode_escape |= is_unicode;
        bc_buffer_add_text(builder->text, is_unicode ? "\uFFFD" : "?");
    }
}

void bc_add_code_point(bc_builder *builder, uint32_t code_point, const uint8_t *where) {
    uint8_t bytes[4];
    builder->has_unicode_escape |= code_point >= 0x80;
    if (is_separator(code_point)) {
        bc_add_control(builder, (uint8_t)code_point, where);
    } else {
        bc_buffer_add(builder->text, bytes, bc_utf8_write(bytes, code_point));
    }
}

void bc_decode_added(bc_builder *builder, size_t start, const uint8_t *where) {
    static const bc_fault undecodable = {BC_WRONG_ENCODING, BIBCONV_REPLACED,
                                         "some bytes are not in the encoding of the file",
                                         "give the true one with -f"};
    size_t size = builder->text->size - start;
    builder->text->size = start;
    if (!bc_decode_raw_text(builder->raw.decoder, where, size, builder->text)) {
        bc_note_fault(builder, &undecodable, where);
    }
}

void bc_add_plain_text(bc_builder *builder, const uint8_t *at, const uint8_t *end) {
    static const bc_stops controls = {' ', {0}};
    for (; (at = bc_add_until(builder, at, end, &controls)) < end; at++) {
        bc_add_control(builder, *at, at);
    }
}

void bc_blank_out(bc_builder *builder, size_t start, uint8_t sign) {
    for (size_t at = start; at < builder->text->size; at++) {
        if (builder->text->bytes[at] == sign) {
            builder->text->bytes[at] = ' ';
        }
    }
}

void bc_drop_text(bc_builder *builder, size_t start) {
    bc_buffer *store = &builder->record->cuts;
    const bc_cut *cuts = (const bc_cut *)store->bytes;
    size_t count = store->size / sizeof *cuts;
    while (count > 1 && cuts[count - 1].at >= start) {
        count--;
    }
    store->size = count * sizeof *cuts;
    builder->distance = count != 0 ? cuts[count - 1].total : 0;
    builder->text->size = bc_least(builder->text->size, start);
}

bc_word bc_take_word(bc_builder *builder, size_t start) {
    const bc_buffer *text = builder->text;
    bc_word word =
        text->failed ? (bc_word){0} : bc_word_of(text->bytes + start, text->size - start);
    bc_drop_text(builder, start);
    return word;
}

/* ---- The leader ---- */

static bool is_same_shape(bc_shape one, bc_shape other) {
    return one.family == other.family && one.indicator_count == other.indicator_count &&
           one.code_size == other.code_size;
}

static bc_shape shape_of(const uint8_t *leader) {
    if (bc_is_mab2_leader(leader, BC_LEADER_SIZE)) {
        return (bc_shape){BC_FAMILY_MAB, 1, 1};
    }
    size_t identifier = bc_digit_value(leader[BC_LEADER_IDENTIFIER]);
    return (bc_shape){BC_FAMILY_MARC, bc_digit_value(leader[BC_LEADER_INDICATORS]),
                      identifier - (identifier != 0)};
}

void bc_take_leader(bc_builder *builder, size_t start, const uint8_t *where) {
    bc_buffer *text = builder->text;
    bc_record *record = builder->record;
    if (builder->has_leader) {
        bc_note_fault(builder, &second_leader, where);
    } else if (!text->failed && !record->cuts.failed && text->size > start) {
        const bc_fault *fault = bc_read_leader_text(record->leader, text->bytes + start,
                                                    text->size - start, builder->is_always_mab2);
        if (fault != NULL) {
            bc_report_fault(record, fault, bc_offset_of(builder, where));
        }
        builder->has_leader = true;
        ((bc_cut *)record->cuts.bytes)->total = (uint32_t)bc_offset_of(builder, where);
        if (!builder->is_settled && !builder->is_shape_used) {
            builder->shape = shape_of(record->leader);
        }
    }
    bc_drop_text(builder, start);
}

/* What the fields spell out is believed before the leader. */
static bc_shape find_true_shape(const bc_builder *builder) {
    bc_shape shape =
        builder->has_leader ? shape_of(builder->record->leader) : (bc_shape){BC_FAMILY_MARC, 2, 1};
    if (shape.family == BC_FAMILY_MAB) {
        return shape;
    }
    bool has_false_code_size = builder->longest_code == 1
                                   ? shape.code_size != 1
                                   : builder->longest_code != 0 && shape.code_size == 0;
    if (has_false_code_size) {
        shape.code_size = 1;
    }
    if (builder->most_indicators != 0 &&
        (has_false_code_size || builder->most_filled_indicators > shape.indicator_count ||
         (shape.indicator_count > 2 && builder->most_indicators < shape.indicator_count))) {
        shape.indicator_count = builder->most_indicators > 2 ? builder->most_indicators : 2;
    }
    return shape;
}

/* ---- Fields ---- */

void bc_close_built_field(bc_builder *builder) {
    size_t start = builder->field_start;
    builder->field_start = 0;
    if (start == 0) {
        return;
    }
    if (builder->is_field_unfit || builder->text->failed) {
        bc_drop_text(builder, start);
        return;
    }
    size_t origin = start + BC_TAG_SIZE;
    const bc_field field = {.size = (uint32_t)(builder->text->size - origin),
                            .origin = (uint32_t)origin};
    bc_buffer_add(&builder->record->field_store, &field, sizeof field);
    bc_buffer_add_byte(builder->text, BC_FIELD_END);
    builder->field_count++;
}

static bool is_short_number(const bc_word *tag) {
    return tag->size != 0 && tag->size < BC_TAG_SIZE && bc_are_digits(tag->bytes, tag->size);
}

void bc_open_built_field(bc_builder *builder, const bc_word *tag, const uint8_t *where) {
    bc_close_built_field(builder);
    bool is_sound = tag->size == BC_TAG_SIZE && bc_are_printable(tag->bytes, BC_TAG_SIZE);
    bool is_short = !is_sound && is_short_number(tag);
    uint8_t bytes[BC_TAG_SIZE] = {'0', '0', '0'};
    if (is_sound) {
        memcpy(bytes, tag->bytes, BC_TAG_SIZE);
    } else if (is_short) {
        memcpy(bytes + BC_TAG_SIZE - tag->size, tag->bytes, tag->size);
    }
    bc_mark_place(builder, where);
    builder->field_start = builder->text->size;
    builder->is_field_unfit = !is_sound && !is_short;
    builder->has_plain_text = false;
    bc_buffer_add(builder->text, bytes, BC_TAG_SIZE);
    builder->parts_start = builder->text->size;
    if (BC_UNLIKELY(!is_sound)) {
        bc_note_fault(builder, is_short ? &short_tag : &unfit_tag, where);
    }
    if (BC_UNLIKELY(builder->field_count >= MOST_FIELDS)) {
        builder->is_field_unfit = true;
        bc_refuse(builder, &too_many_fields, where);
    }
}

void bc_add_indicators(bc_builder *builder) {
    static const char blanks[16] = "         ";
    uint8_t *out = bc_buffer_room(builder->text, sizeof blanks);
    if (out != NULL) {
        memcpy(out, blanks, sizeof blanks);
        builder->text->size += builder->shape.indicator_count;
    }
    builder->parts_start = builder->text->size;
    builder->is_shape_used = true;
}

/* In MAB2 every field has its indicator. */
void bc_open_control_value(bc_builder *builder) {
    builder->is_shape_used = true;
    if (builder->shape.family == BC_FAMILY_MAB) {
        bc_add_indicators(builder);
    }
}

static size_t most(size_t one, size_t other) {
    return one > other ? one : other;
}

void bc_note_spelt_shape(bc_builder *builder, size_t indicators, size_t filled_indicators,
                         size_t code_size) {
    builder->most_indicators = most(builder->most_indicators, indicators);
    builder->most_filled_indicators = most(builder->most_filled_indicators, filled_indicators);
    builder->longest_code = most(builder->longest_code, code_size);
}

void bc_set_indicator(bc_builder *builder, size_t index, const bc_word *value,
                      const uint8_t *where) {
    builder->most_indicators = most(builder->most_indicators, index + 1);
    if (value->size == 0 || (value->size == 1 && value->bytes[0] == ' ')) {
        return;
    }
    builder->most_filled_indicators = most(builder->most_filled_indicators, index + 1);
    if (value->size != 1 || value->bytes[0] >= 0x80) {
        bc_note_fault(builder, &unfit_indicator, where);
    } else if (index >= builder->shape.indicator_count) {
        bc_note_fault(builder, &extra_indicator, where);
    } else if (!builder->text->failed) {
        builder->text->bytes[builder->field_start + BC_TAG_SIZE + index] = value->bytes[0];
    }
}

static size_t count_characters(const bc_word *word) {
    size_t count = word->size;
    for (size_t i = 1; i < bc_least(word->size, sizeof word->bytes); i++) {
        count -= bc_utf8_continues(word->bytes[i]);
    }
    return count;
}

static BC_NOINLINE void open_unusual_subfield(bc_builder *builder, const bc_word *code,
                                              const uint8_t *where) {
    bc_shape shape = builder->shape;
    size_t size = code != NULL ? count_characters(code) : 0;
    bool is_blank = code != NULL && bc_word_is(code, " ");
    bool may_be_plain = shape.family == BC_FAMILY_MAB || shape.code_size == 0;
    /* This is how text that has no delimiter before it is written. */
    if (builder->text->size == builder->parts_start && !builder->has_plain_text && code != NULL &&
        (size == 0 || (is_blank && may_be_plain))) {
        builder->has_plain_text = may_be_plain;
        return;
    }
    size = is_blank ? 0 : size;
    builder->longest_code = most(builder->longest_code, size);
    bc_buffer_add_byte(builder->text, BC_DELIMITER);
    if (size > shape.code_size || (size != 0 && code->size > sizeof code->bytes)) {
        bc_note_fault(builder, &long_code, where);
        size = 0;
    } else if (size != 0) {
        bc_buffer_add(builder->text, code->bytes, code->size);
    } else if (!is_blank && shape.code_size != 0) {
        bc_note_fault(builder, &missing_code, where);
    }
    for (; size < shape.code_size; size++) {
        bc_buffer_add_byte(builder->text, ' ');
    }
}

void bc_open_subfield(bc_builder *builder, const bc_word *code, const uint8_t *where) {
    if (code == NULL || code->size != 1 || code->bytes[0] == ' ' || builder->shape.code_size != 1) {
        open_unusual_subfield(builder, code, where);
        return;
    }
    const uint8_t opening[] = {BC_DELIMITER, code->bytes[0]};
    bc_buffer_add(builder->text, opening, sizeof opening);
    builder->longest_code = most(builder->longest_code, 1);
}

/* ---- A record ---- */

static void begin(bc_builder *builder, bc_reader *reader, bc_record *record, bc_shape shape) {
    *builder = (bc_builder){.reader = reader,
                            .record = record,
                            .text = &record->copy,
                            .source = record->input,
                            .shape = shape};
    bc_record_rewind(record);
    record->copy.size = record->cuts.size = 0;
    bc_mark_new_place(builder, 0); /* that of the leader */
    if (bc_buffer_room(builder->text, BC_LEADER_SIZE) != NULL) {
        builder->text->size = BC_LEADER_SIZE;
    }
}

void bc_start_building(bc_builder *builder, bc_reader *reader, bc_record *record) {
    begin(builder, reader, record, (bc_shape){BC_FAMILY_MARC, 2, 1});
}

static bool has_unicode_and_raw_text(const bc_builder *builder) {
    return builder->has_unicode_escape && builder->record->stated_encoding != NULL;
}

bool bc_must_build_again(bc_builder *builder) {
    if (builder->is_settled || builder->refusal != NULL) {
        return false;
    }
    bc_shape shape = builder->is_shape_used ? find_true_shape(builder) : builder->shape;
    bc_raw_decoding raw = has_unicode_and_raw_text(builder)
                              ? bc_choose_raw_decoding(builder->reader, builder->record)
                              : (bc_raw_decoding){0};
    if (is_same_shape(shape, builder->shape) && raw.decoder == NULL) {
        return false;
    }
    begin(builder, builder->reader, builder->record, shape);
    builder->is_settled = true;
    builder->raw = raw;
    return true;
}

static bool point_at_copy(const bc_builder *builder) {
    bc_record *record = builder->record;
    bc_buffer *text = builder->text;
    bc_buffer_add_byte(text, BC_RECORD_END);
    /* A label may add a field. */
    if (bc_buffer_room(&record->field_store, sizeof(bc_field)) == NULL ||
        record->field_store.failed || text->failed || record->cuts.failed) {
        return false;
    }
    memset(text->bytes + text->size, 0, BC_SCAN_SLACK);
    record->original = text->bytes;
    record->original_size = text->size;
    record->fields = (bc_field *)record->field_store.bytes;
    record->field_count = builder->field_count;
    for (bc_field *field = record->fields; field < record->fields + record->field_count; field++) {
        field->text = text->bytes + field->origin;
        field->tag = field->text - BC_TAG_SIZE;
    }
    record->family = builder->shape.family;
    record->indicator_count = builder->shape.indicator_count;
    record->code_size = builder->shape.code_size;
    record->field_gap = 1 + BC_TAG_SIZE;
    return true;
}

static void settle_leader(const bc_builder *builder) {
    static const bc_fault no_leader = {BC_NO_LEADER, BIBCONV_NOTED, "the record has no leader",
                                       "it got that of a book, so check its type"};
    static const bc_fault false_counts = {
        BC_BAD_LEADER, BIBCONV_REPAIRED,
        "the leader miscounts the indicators or the length of a subfield code",
        "it now agrees with the fields"};
    bc_record *record = builder->record;
    uint8_t *leader = record->leader;
    if (!builder->has_leader) {
        bc_make_up_leader(record);
        bc_report_fault(record, &no_leader, 0);
    }
    if (!is_same_shape(shape_of(leader), builder->shape)) {
        leader[BC_LEADER_INDICATORS] = (uint8_t)('0' + record->indicator_count);
        leader[BC_LEADER_IDENTIFIER] = (uint8_t)('1' + record->code_size);
        if (builder->has_leader) {
            bc_report_fault(record, &false_counts, ((const bc_cut *)record->cuts.bytes)->total);
        }
    }
    memcpy(builder->text->bytes, leader, BC_LEADER_SIZE);
}

/* Then bc_check_field_shape() would find nothing. */
static bool has_usual_shape(const bc_record *record) {
    bool is_usual = record->indicator_count == 2 && record->code_size == 1;
    for (size_t i = 0; i < record->field_count && is_usual; i++) {
        const bc_field *field = &record->fields[i];
        is_usual = bc_has_control_tag(field)
                       ? bc_next_delimiter(field, 0) == field->size
                       : field->size > 2 && bc_are_printable(field->text, 2) &&
                             field->text[2] == BC_DELIMITER;
    }
    return is_usual;
}

const bc_fault *bc_finish_building(bc_builder *builder) {
    bc_record *record = builder->record;
    bc_close_built_field(builder);
    if (!point_at_copy(builder)) {
        builder->reader->scratch.failed = true;
        return &bc_no_record;
    }
    /* ISO 2709 can hold a leader alone, but MAB2 cannot. */
    if (builder->field_count == 0 && (!builder->has_leader || record->family == BC_FAMILY_MAB)) {
        bc_refuse(builder, &bc_no_record, builder->source);
    }
    if (builder->refusal != NULL) {
        bc_keep_findings(&record->findings, 0);
        bc_report_fault(record, builder->refusal, builder->refusal_offset);
        return builder->refusal;
    }
    if (has_unicode_and_raw_text(builder) || builder->raw.decoder != NULL) {
        record->stated_encoding = "utf-8";
        record->is_decoded = true;
        bc_report_raw_decoding(&builder->raw, record);
    }
    settle_leader(builder);
    bc_scan_record(record, builder->reader->scans);
    if (record->family == BC_FAMILY_MARC && !has_usual_shape(record)) {
        bc_check_field_shape(record);
    }
    return NULL;
}
