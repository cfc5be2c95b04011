/* MarcEdit's mnemonic form, in UTF-8, with its CR LF and an empty line after each record:
 *
 *     =LDR  00067nam\a2200049\\\4500
 *     =245  1\$aParis on {dollar}5 a day
 *
 * Whatever could be taken for syntax is written as a name, so that it reads back exactly. Other
 * controls stand for themselves, since hex in braces is text in this kind of file, as in x^{10}. */
#include "formats/text_forms.h"
#include "formats/text_writer.h"

static void escape(bc_writer *writer, bc_cursor *text, uint32_t code_point, size_t size) {
    static const char *const names[] = {
        ['\n'] = "{0A}",         ['\r'] = "{0D}",  [BC_ESCAPE] = "{esc}",
        [BC_DELIMITER] = "{1F}", [' '] = "\\",     ['$'] = "{dollar}",
        ['\\'] = "{bsol}",       ['{'] = "{lcub}", ['}'] = "{rcub}"};
    if (code_point < BC_COUNT(names) && names[code_point] != NULL) {
        bc_put(writer, names[code_point]);
    } else {
        bc_buffer_add(writer->out, text->at, size);
    }
}

static const bc_syntax subfields = {{' ', {'$', '\\', '{', '}'}}, escape, BC_CODE_MARKUP("$", "")};
/* For the leader and control fields, where a blank is a backslash. */
static const bc_syntax positions = {
    {' ' + 1, {'$', '\\', '{', '}'}}, escape, BC_CODE_MARKUP("$", "")};

static bool is_at_direction_mark(const bc_cursor *text) {
    return bc_is_at_direction_mark(text->at, text->end);
}

static void report_direction_mark(const bc_cursor *text) {
    bc_report_not_in_form(text,
                          "a direction mark among the indicators or as a subfield code, which is "
                          "passed over when it is read",
                          bc_own_form_name(text->record));
}

/* They are counted in bytes. A delimiter among them is written as {1F}, or else the field would be
 * filled out with blanks when it is read. */
static void put_indicators(bc_writer *writer, bc_cursor *text) {
    const uint8_t *end = text->at + bc_least(text->record->indicator_count, text->field->size);
    while (text->at < end) {
        if (bc_is_usual_indicator(*text->at)) {
            bc_buffer_add_byte(writer->out, *text->at == ' ' ? '\\' : *text->at);
            text->at++;
            continue;
        }
        if (is_at_direction_mark(text)) {
            report_direction_mark(text);
        }
        bc_put_escaped(writer, &positions, text);
    }
}

/* Marks after the indicators are passed over too, if no text is expected and none follows. */
static void check_after_indicators(const bc_record *record, bc_cursor text) {
    if (record->family == BC_FAMILY_MAB || record->code_size == 0) {
        return;
    }
    text.at = bc_skip_direction_marks(text.at, text.end);
    if (text.at < text.end && *text.at == BC_DELIMITER) {
        report_direction_mark(&text);
    }
}

/* Writes all from here on, with "$" for each delimiter. */
static void put_subfields(bc_writer *writer, const bc_record *record, bc_cursor *text) {
    bc_put_subfields(writer, &subfields, text);
    while (text->at < text->end) {
        text->at++;
        bc_put(writer, "$");
        if (record->code_size != 0 && is_at_direction_mark(text)) {
            report_direction_mark(text);
        }
        bc_put_subfields(writer, &subfields, text);
    }
}

/* A line whose tag is 00X is read as a data field only if "$" follows right after so many bytes. */
static bool has_plain_indicators(const bc_record *record, const bc_field *field) {
    for (size_t i = 0; i < record->indicator_count; i++) {
        if (!bc_is_usual_indicator(field->text[i])) {
            return false;
        }
    }
    return true;
}

static void put_field(bc_writer *writer, const bc_record *record, bc_cursor *text) {
    const bc_field *field = text->field;
    bool is_control_field = bc_is_control_field(record, field);
    bc_put(writer, "\r\n=");
    bc_buffer_add(writer->out, field->tag, BC_TAG_SIZE);
    bc_put(writer, "  ");
    if (record->family == BC_FAMILY_MARC && bc_has_control_tag(field) &&
        (is_control_field || !has_plain_indicators(record, field))) {
        bc_put_text(writer, &positions, text);
        return;
    }
    put_indicators(writer, text);
    if (BC_UNLIKELY(is_at_direction_mark(text))) {
        check_after_indicators(record, *text);
    }
    put_subfields(writer, record, text);
}

/* Aleph and Koha can leave a copy of the leader among the fields. */
static void report_second_leader(bc_record *record, const bc_field *field) {
    bc_finding *finding =
        bc_report(record, BC_NOT_IN_FORM, BIBCONV_SKIPPED, field, field->origin, 0);
    finding->subject = "a field with this tag, which would start a new record, so it is left out";
    finding->better_form = "json";
}

void bc_write_mrk(bc_writer *writer, bc_record *record) {
    bc_check_leader_as_text(record);
    bc_put(writer, "=LDR  ");
    bc_put_leader(writer, &positions, record, record->leader);
    for (size_t i = 0; i < record->field_count; i++) {
        bc_cursor text = bc_open_field(writer, record, i);
        if (BC_UNLIKELY(bc_has_tag(text.field, "LDR") || bc_has_tag(text.field, "000"))) {
            report_second_leader(record, text.field);
        } else {
            put_field(writer, record, &text);
        }
    }
    bc_put(writer, "\r\n\r\n");
}
