#include "record/fields.h"

#include "record/joined_fields.h"
#include "record/labels/coded_data.h"
#include "record/labels/danmarc2.h"
#include "record/unclosed_escapes.h"
#include "record/words.h"

/* A field's new text, as a place in `texts`, since that may move while it grows. */
typedef struct change {
    uint32_t field;
    uint32_t start, size;
} change;

void bc_note_problem(void *context, const bibconv_problem *problem) {
    bc_field_pass *pass = ((bc_field_converter *)context)->pass;
    pass->met_problem = true;
    if (pass->input != BC_JOINED_FIELDS && !bc_count_problem(&pass->record->findings, problem)) {
        size_t offset = (size_t)problem->offset;
        size_t at = pass->input == BC_ONE_SUBFIELD
                        ? pass->start + offset
                        : bc_place_of_word(pass->record, pass->field, offset);
        bc_report_problem(pass->record, problem, pass->field, pass->field->origin + at);
    }
}

/* ---- A field at a time ---- */

/* Whether a subfield stays ASCII where field 066 puts another set in G0. MARC 21 gives digits to
 * those that hold links and codes, such as $6. */
static bool is_coded_subfield(const bc_field_pass *pass, size_t start, size_t end) {
    const bc_field *field = pass->field;
    return pass->source->starts_with_other_sets && start >= 2 &&
           field->text[start - 2] == BC_DELIMITER && bc_is_digit(field->text[start - 1]) &&
           bc_find_special(pass, field, start) >= end;
}

/* Converts each subfield that needs it as a text of its own, and copies the rest. `special` is the
 * first byte that may need it. */
static void convert_subfields(bc_field_pass *pass, size_t special) {
    const bc_record *record = pass->record;
    const bc_field *field = pass->field;
    bc_buffer *texts = &pass->converter->texts;
    size_t done = 0;
    pass->input = BC_ONE_SUBFIELD;
    while (special < field->size) {
        const uint8_t *delimiter = memrchr(field->text + done, BC_DELIMITER, special + 1 - done);
        size_t start = delimiter != NULL
                           ? bc_after_code(record, field, (size_t)(delimiter - field->text))
                           : bc_after_indicators(record, field);
        size_t end = bc_next_delimiter(field, start);
        bc_buffer_add(texts, field->text + done, start - done);
        pass->start = start;
        if (is_coded_subfield(pass, start, end)) {
            bc_buffer_add(texts, field->text + start, end - start);
        } else {
            bc_add_converted(texts, pass->source, field->text + start, end - start, true);
        }
        if (record->has_shifts && pass->source->is_marc8 && !pass->source->replaces_ascii) {
            bc_check_subfield_escapes(pass->record, field, start, end);
        }
        done = end;
        special = pass->source->passes_ascii ? bc_find_special(pass, field, end) : end;
    }
    bc_buffer_add(texts, field->text + done, field->size - done);
}

/* Converts a field in which a shift may outlast its subfield, as one text with the delimiters but
 * not the codes. Delimiters pass through any converter, so the codes can be put back after them. */
static void convert_shifted_field(bc_field_pass *pass) {
    const bc_record *record = pass->record;
    const bc_field *field = pass->field;
    bc_buffer *texts = &pass->converter->texts;
    bc_buffer *joined = &pass->converter->scratch;
    bc_buffer_clear(joined);
    pass->input = BC_FIELD_WITHOUT_CODES;
    pass->start = bc_after_indicators(record, field);
    size_t at = pass->start;
    for (size_t stop = 0; (stop = bc_next_delimiter(field, at)) < field->size;) {
        bc_add_converted(joined, pass->source, field->text + at, stop + 1 - at, false);
        at = bc_after_code(record, field, stop);
    }
    bc_add_converted(joined, pass->source, field->text + at, field->size - at, true);
    if (joined->failed) {
        texts->failed = true;
        return;
    }
    bc_add_with_words(record, field, joined, texts);
}

/* Converts a part of the label's field as a text of its own, unless it is ASCII. */
static void convert_coded(bc_field_pass *pass, size_t start, size_t end) {
    const bc_field *field = pass->field;
    bc_buffer *texts = &pass->converter->texts;
    size_t plain = bc_least(bc_find_special(pass, field, start), end);
    if (plain == end) {
        bc_buffer_add(texts, field->text + start, end - start);
    } else {
        pass->start = start;
        bc_add_converted(texts, pass->source, field->text + start, end - start, true);
    }
}

/* Converts what is ahead of the label apart from it, so that no mark lands on the label and its
 * position can be kept. */
static void convert_around_label(bc_field_pass *pass) {
    bc_record *record = pass->record;
    const bc_field *field = pass->field;
    const bc_coded_span *span = &record->before_label;
    bc_buffer *texts = &pass->converter->texts;
    pass->input = BC_ONE_SUBFIELD;
    convert_coded(pass, 0, span->start);
    size_t start = texts->size;
    size_t findings = record->findings.count;
    convert_coded(pass, span->start, span->end);
    if (bc_keep_label_in_place(record, field, texts, start, pass->converter->target->is_utf8)) {
        size_t at = bc_find_special(pass, field, span->start);
        bc_keep_findings(&record->findings, findings);
        bc_report(record, BC_BAD_CODED_DATA, BIBCONV_REPLACED, field, field->origin + at, 0);
    }
    for (size_t at = span->end; at < field->size;) {
        size_t end = bc_next_delimiter(field, at);
        convert_coded(pass, at, end);
        at = end < field->size ? bc_after_code(record, field, end) : end;
        bc_buffer_add(texts, field->text + end, at - end);
    }
}

static bool is_terminator(uint8_t byte) {
    return byte == BC_FIELD_END || byte == BC_RECORD_END;
}

/* Applies the policy to terminators inside a field, whose converted text starts at `start`. */
static void replace_stray_separators(const bc_field_pass *pass, size_t start) {
    const bc_field *field = pass->field;
    bc_field_converter *converter = pass->converter;
    for (size_t at = 0; at < field->size; at++) {
        if (is_terminator(field->text[at])) {
            bc_report(pass->record, BC_STRAY_SEPARATOR, converter->loss, field, field->origin + at,
                      1);
        }
    }
    bc_buffer *texts = &converter->texts;
    bc_buffer *copy = &converter->scratch;
    bc_buffer_clear(copy);
    bc_buffer_add(copy, texts->bytes + start, texts->size - start);
    texts->size = start;
    texts->failed |= copy->failed;
    for (size_t at = 0; at < copy->size; at++) {
        if (!is_terminator(copy->bytes[at])) {
            bc_buffer_add_byte(texts, copy->bytes[at]);
        } else if (converter->loss == BIBCONV_REPLACED) {
            bc_buffer_add_text(texts, converter->target->replacement);
        }
    }
}

static void convert_field(bc_field_pass *pass, size_t index, size_t special) {
    const bc_record *record = pass->record;
    bc_buffer *texts = &pass->converter->texts;
    size_t start = texts->size;
    pass->field = &record->fields[index];
    if (BC_UNLIKELY(record->before_label.end != 0) && pass->field == pass->label_field) {
        convert_around_label(pass);
    } else if (record->has_shifts && pass->source->is_iso_2022) {
        convert_shifted_field(pass);
    } else {
        convert_subfields(pass, special);
    }
    if (record->has_stray_separator && !texts->failed) {
        replace_stray_separators(pass, start);
    }
    const change made = {(uint32_t)index, (uint32_t)start, (uint32_t)(texts->size - start)};
    bc_buffer_add(&pass->converter->changes, &made, sizeof made);
}

/* Control fields and coded data stay ISO 646 even if G0 is another set. MAB2 has its codes in 030
 * to 059, and MARC 21 its numbers and codes below 100. */
static bool is_coded_field(const bc_field_pass *pass, const bc_field *field) {
    const uint8_t *tag = field->tag;
    bool is_mab_code = pass->record->family == BC_FAMILY_MAB && tag[1] >= '3' && tag[1] <= '5';
    return bc_has_control_tag(field) || field == pass->label_field ||
           (tag[0] == '0' && (is_mab_code || pass->source->starts_with_other_sets));
}

static void convert_every_field(bc_field_pass *pass) {
    const bc_record *record = pass->record;
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        if (pass->converter->field_sources != NULL) {
            pass->source = pass->converter->field_sources[i];
        }
        if (!is_coded_field(pass, field) || record->has_stray_separator ||
            bc_find_special(pass, field, 0) < field->size) {
            convert_field(pass, i, 0);
        }
    }
}

/* Searches the whole record rather than each field, since most fields are far shorter than the
 * distance between two bytes that need converting. */
static void convert_fields_that_need_it(bc_field_pass *pass) {
    const bc_record *record = pass->record;
    const bc_record_scans *scans = pass->converter->scans;
    size_t searched_from = record->original_size;
    size_t special = 0;
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        size_t at = 0;
        if (field == pass->label_field) { /* whose text may no longer be the original's */
            at = bc_find_special(pass, field, 0);
        } else {
            if (field->origin > special || field->origin < searched_from) {
                searched_from = field->origin;
                special =
                    searched_from + scans->find_special(record->original + searched_from,
                                                        record->original_size - searched_from);
            }
            at = special - field->origin;
        }
        if (at < field->size) {
            convert_field(pass, i, at);
        }
    }
}

/* ---- A record ---- */

static void check_codes(bc_record *record) {
    bool is_danish = bc_is_danmarc2(record);
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        for (size_t code = 0; (code = bc_next_delimiter(field, code) + 1) < field->size;) {
            if (field->text[code] >= 0x80 &&
                !(is_danish && bc_is_danish_code(field->text + code, field->size - code))) {
                bc_report(record, BC_BAD_SUBFIELD_CODE, BIBCONV_NOTED, field, field->origin + code,
                          1);
            }
        }
    }
}

static bool stays_as_it_is(const bc_field_pass *pass) {
    const bc_record *record = pass->record;
    return (record->traits & ~(unsigned)BC_HAS_CODE_SIGN) == 0 ||
           (pass->source->is_utf8 && pass->converter->target->is_utf8 &&
            (!bc_has_trait(record, BC_HAS_HIGH) ||
             (record->is_valid_utf8 && !pass->converter->normalizes &&
              (record->before_label.end == 0 || !pass->converter->writes_labels))));
}

bool bc_convert_fields(bc_field_converter *converter, bc_record *record,
                       const bc_field *label_field, const bc_charset *source) {
    bc_field_pass pass = {
        .converter = converter, .record = record, .label_field = label_field, .source = source};
    converter->pass = &pass;
    bc_field_converter_clear(converter);
    if (bc_has_trait(record, BC_HAS_HIGH_CODE) && record->code_size != 0) {
        check_codes(record);
    }
    if (!source->passes_ascii || record->has_stray_separator || converter->field_sources != NULL) {
        convert_every_field(&pass);
    } else if (!stays_as_it_is(&pass) && !bc_convert_joined_fields(&pass)) {
        convert_fields_that_need_it(&pass);
    }
    converter->pass = NULL;
    return !converter->texts.failed && !converter->changes.failed && !converter->scratch.failed;
}

void bc_use_converted_fields(const bc_field_converter *converter, bc_record *record) {
    if (converter->first_joined != NULL) {
        bc_use_joined_fields(converter, record);
        record->is_as_read = false;
        return;
    }
    const change *changes = (const change *)converter->changes.bytes;
    const uint8_t *texts = converter->texts.bytes;
    bc_field *fields = record->fields;
    size_t count = converter->changes.size / sizeof *changes;
    for (size_t i = 0; i < count; i++) {
        bc_field *field = &fields[changes[i].field];
        field->text = texts + changes[i].start;
        field->size = changes[i].size;
    }
    record->is_as_read &= count == 0;
}

void bc_field_converter_clear(bc_field_converter *converter) {
    converter->first_joined = NULL;
    bc_buffer_clear(&converter->texts);
    bc_buffer_clear(&converter->changes);
    bc_buffer_clear(&converter->scratch);
}

void bc_field_converter_free(bc_field_converter *converter) {
    bc_buffer_free(&converter->texts);
    bc_buffer_free(&converter->changes);
    bc_buffer_free(&converter->scratch);
}
