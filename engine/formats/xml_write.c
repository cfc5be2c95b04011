#include "formats/xml_write.h"

#include "formats/leader_text.h"
#include "formats/text_writer.h"
#include "record/labels/label.h"

#define SUBFIELD_START "    <subfield code=\""
#define SUBFIELD_END "</subfield>\n"

/* Conversion moves bytes but keeps their order, so the next such bytes in the field as read are the
 * ones. A character that came from a reference is placed where the search began. */
static size_t find_in_original(bc_cursor *text, size_t size) {
    const uint8_t *original = text->record->original;
    size_t origin = text->field->origin;
    size_t from = origin + text->searched;
    size_t at = from;
    for (; at + size <= text->record->original_size && original[at] != BC_FIELD_END; at++) {
        if (memcmp(original + at, text->at, size) == 0) {
            text->searched = at + size - origin;
            return at;
        }
    }
    text->searched = at - origin;
    return from;
}

static bool is_xml_character(uint32_t code_point) {
    return code_point < ' ' ? code_point == '\t' || code_point == '\n' || code_point == '\r'
                            : code_point != 0xFFFE && code_point != 0xFFFF;
}

static void escape(bc_writer *writer, bc_cursor *text, uint32_t code_point, size_t size) {
    static const char *const entities[] = {
        ['&'] = "&amp;", ['<'] = "&lt;",   ['>'] = "&gt;",  ['"'] = "&quot;",
        ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;"};
    if (code_point < BC_COUNT(entities) && entities[code_point] != NULL) {
        bc_put(writer, entities[code_point]);
    } else if (is_xml_character(code_point)) {
        bc_buffer_add(writer->out, text->at, size);
    } else {
        size_t at = find_in_original(text, size);
        bc_report(text->record, BC_NOT_XML, writer->loss, text->field, at, size)->shown.code_point =
            code_point;
        bc_put(writer, writer->loss == BIBCONV_REPLACED ? "\uFFFD" : "");
    }
}

/* EF begins U+FFFE and U+FFFF, which XML forbids. */
static const bc_syntax xml = {
    {' ', {'&', '<', '>', '"', 0xEF}}, escape, BC_CODE_MARKUP(SUBFIELD_END SUBFIELD_START, "\">")};

/* ---- Validity ---- */

typedef struct violation {
    const char *what; /* NULL if there is none */
    const bc_field *field;
    size_t at;
} violation;

/* A record is held to both schemas as it is written, so that a finding can name one that fits. */
typedef struct xml_record {
    bc_xml_schema schema;
    bool has_data_field;
    violation first[2]; /* of each schema */
} xml_record;

static void note(xml_record *written, bc_xml_schema schema, const bc_field *field,
                 const char *what) {
    if (written->first[schema].what == NULL) {
        written->first[schema] = (violation){what, field, field->origin};
    }
}

BC_INLINE void check_tag(xml_record *written, const bc_field *field, bool is_control_field) {
    const uint8_t *tag = field->tag;
    if (bc_is_digit(tag[0]) && bc_is_digit(tag[1]) && bc_is_digit(tag[2]) &&
        (is_control_field ? tag[2] != '0' : !bc_has_control_tag(field))) {
        return;
    }
    for (bc_xml_schema schema = BC_MARCXML; schema <= BC_MARCXCHANGE; schema++) {
        note(written, schema, field, bc_judge_xml_tag(schema, tag, is_control_field));
    }
}

/* For the character at the cursor. One that is missing is written as a blank. */
static BC_NOINLINE void check_character(xml_record *written, const bc_cursor *text,
                                        const char *judge(bc_xml_schema, uint32_t)) {
    size_t size = 0;
    uint32_t code_point = bc_has_character(text) ? bc_peek(text, &size) : ' ';
    if (!is_xml_character(code_point)) {
        code_point = 0xFFFD;
    }
    for (bc_xml_schema schema = BC_MARCXML; schema <= BC_MARCXCHANGE; schema++) {
        note(written, schema, text->field, judge(schema, code_point));
    }
}

static violation first_violation(const xml_record *written, bc_xml_schema schema,
                                 const bc_record *record) {
    size_t at = 0;
    const char *what = bc_judge_xml_leader(schema, record, &at);
    return what != NULL ? (violation){what, NULL, at} : written->first[schema];
}

/* For a record that neither schema allows. JSON has none, but it shares XML's other limits. */
static const char *form_without_schema(const bc_record *record) {
    for (size_t i = 0; i < record->findings.count; i++) {
        bc_finding_kind kind = bc_finding_at(&record->findings, i)->kind;
        if (kind == BC_NOT_IN_FORM || kind == BC_NO_SUBFIELD_CODE) {
            return bc_own_form_name(record);
        }
    }
    return "json";
}

/* MARCXML's own rules are those of MARC 21, which nearly every record of another dialect breaks.
 * Systems such as Koha keep those in its namespace all the same, so they are held to MarcXchange's.
 */
static void report_violation(const bc_writer *writer, const xml_record *written,
                             bc_record *record) {
    static const char *const names[] = {[BC_MARCXML] = "marcxml", [BC_MARCXCHANGE] = "marcxchange"};
    violation first = first_violation(written, written->schema, record);
    if (first.what == NULL) {
        return;
    }
    bc_xml_schema other = written->schema == BC_MARCXML ? BC_MARCXCHANGE : BC_MARCXML;
    violation of_other = first_violation(written, other, record);
    if (written->schema == BC_MARCXML && strcmp(writer->dialect->name, "MARC 21") != 0) {
        first = of_other;
    }
    if (first.what != NULL) {
        bc_finding *finding =
            bc_report(record, BC_OUTSIDE_SCHEMA, BIBCONV_NOTED, first.field, first.at, 0);
        finding->subject = first.what;
        finding->better_form = of_other.what == NULL ? names[other] : form_without_schema(record);
    }
}

/* ---- Fields ---- */

static void put_control_field(bc_writer *writer, xml_record *written, bc_cursor *text) {
    check_tag(written, text->field, true);
    for (bc_xml_schema schema = BC_MARCXML; written->has_data_field && schema <= BC_MARCXCHANGE;
         schema++) {
        note(written, schema, text->field, "a control field after a data field");
    }
    bc_put(writer, "  <controlfield tag=\"");
    bc_put_tag(writer, &xml, text);
    bc_put(writer, "\">");
    bc_put_text(writer, &xml, text);
    bc_put(writer, "</controlfield>\n");
}

static void put_indicators(bc_writer *writer, xml_record *written, bc_cursor *text) {
    const bc_record *record = text->record;
    size_t count =
        written->schema == BC_MARCXML ? bc_indicators_to_write(record) : record->indicator_count;
    for (size_t i = 0; i < count; i++) {
        if (BC_UNLIKELY(!bc_is_usual_indicator(*text->at)) && i < record->indicator_count) {
            check_character(written, text, bc_judge_xml_indicator);
        }
        bc_put(writer, "\" ind");
        bc_buffer_add_byte(writer->out, (uint8_t)('1' + i));
        bc_put(writer, "=\"");
        bc_put_indicator(writer, &xml, text, record, i);
    }
}

/* Text that has no code gets an empty one in MarcXchange, and a blank in MARCXML. */
static void put_code(bc_writer *writer, xml_record *written, bc_cursor *text, size_t size) {
    if (size == 0) {
        note(written, BC_MARCXML, text->field, "text without a subfield code");
        bc_put(writer, written->schema == BC_MARCXML ? " " : "");
    }
    for (; size > 0; size--) {
        if (!bc_has_character(text) || !bc_is_usual_code(*text->at)) {
            check_character(written, text, bc_judge_xml_code);
        }
        bc_put_character(writer, &xml, text);
    }
}

/* Returns whether the field has any now. */
static bool put_subfields(bc_writer *writer, xml_record *written, bc_cursor *text, bool has_any) {
    for (size_t code_size = 0; bc_next_subfield(text->record, text, !has_any, &code_size);
         has_any = true) {
        bc_put(writer, SUBFIELD_START);
        put_code(writer, written, text, code_size);
        bc_put(writer, "\">");
        bc_put_subfields(writer, &xml, text);
        bc_put(writer, SUBFIELD_END);
    }
    return has_any;
}

static void put_data_field(bc_writer *writer, xml_record *written, bc_cursor *text) {
    written->has_data_field = true;
    check_tag(written, text->field, false);
    bc_put(writer, "  <datafield tag=\"");
    bc_put_tag(writer, &xml, text);
    put_indicators(writer, written, text);
    bc_put(writer, "\">\n");
    if (!put_subfields(writer, written, text, false)) {
        note(written, BC_MARCXML, text->field, "a data field without subfields");
        bc_put(writer, written->schema == BC_MARCXML ? "" : SUBFIELD_START "\">" SUBFIELD_END);
    }
    bc_put(writer, "  </datafield>\n");
}

/* The same, more quickly. Both schemas allow such a field. */
BC_INLINE void put_usual_data_field(bc_writer *writer, xml_record *written, bc_cursor *text) {
    static const bc_field_opening opening = BC_FIELD_OPENING(
        "  <datafield tag=\"", "\" ind1=\"", "\" ind2=\"", "\">\n" SUBFIELD_START, "\">");
    written->has_data_field = true;
    bc_put_opening(writer, &opening, text);
    bc_put_subfields(writer, &xml, text);
    bc_put(writer, SUBFIELD_END);
    if (BC_UNLIKELY(text->at != text->end)) {
        put_subfields(writer, written, text, true);
    }
    bc_put(writer, "  </datafield>\n");
}

static void put_leader(bc_writer *writer, bc_record *record, bc_xml_schema schema) {
    uint8_t leader[BC_LEADER_SIZE];
    bc_check_leader_as_text(record);
    bc_make_xml_leader(schema, record, leader);
    /* With its last blank filled in, a leader's signs would be read as blanks. */
    if (BC_UNLIKELY(memchr(leader, ' ', sizeof leader) == NULL) &&
        !bc_is_leader_read_as_it_is(leader)) {
        memcpy(leader, record->leader, sizeof leader);
    }
    bc_put(writer, "  <leader>");
    bc_put_leader(writer, &xml, record, leader);
    bc_put(writer, "</leader>\n");
    if (memcmp(leader, record->leader, BC_LEADER_SIZE) == 0) {
        return;
    }
    const char *before = "  " BC_LEADER_BLANKS_START;
    for (size_t at = BC_LEADER_ENTRY_MAP; at < BC_LEADER_SIZE; at++) {
        if (leader[at] != record->leader[at]) {
            bc_buffer_print(writer->out, "%s%zu", before, at);
            before = " ";
        }
    }
    bc_put(writer, "\"?>\n");
}

void bc_write_xml_content(bc_writer *writer, bc_record *record, bc_xml_schema schema) {
    xml_record written = {.schema = schema};
    put_leader(writer, record, schema);
    for (size_t i = 0; i < record->field_count; i++) {
        bc_cursor text = bc_open_field(writer, record, i);
        if (bc_is_usual_data_field(record, text.field)) {
            put_usual_data_field(writer, &written, &text);
        } else if (bc_is_control_field(record, text.field)) {
            put_control_field(writer, &written, &text);
        } else {
            put_data_field(writer, &written, &text);
        }
    }
    bc_put(writer, "</record>\n");
    report_violation(writer, &written, record);
}
