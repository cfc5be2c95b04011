/* Writing MARCXML, MARC-in-JSON and the line form. The fields are well-formed UTF-8 by now, but may
 * hold any character and have any shape. */
#include "base/utf8.h"
#include "record/record.h"
#include "simd/utf8_valid.h"

typedef enum syntax {
    XML,
    JSON,
    LINE
} syntax;

/* EF begins U+FFFE and U+FFFF, which XML forbids, and C2 the C1 controls. */
static const bc_stops stops[] = {
    [XML] = {' ', {'&', '<', '>', '"', 0xEF}},
    [JSON] = {' ', {'"', '\\', 0, 0, 0}},
    [LINE] = {' ', {0x7F, 0xC2, 0, 0, 0}},
};

/* A field, or part of the leader or directory, being written from the front. */
typedef struct cursor {
    const uint8_t *at, *end;
    const bc_field *field; /* NULL for the leader */
    size_t reported;       /* how far into the field as read its faults have been placed */
} cursor;

static size_t character_size(const uint8_t *at, const uint8_t *end) {
    size_t size = 1;
    if (*at >= 0x80) {
        bc_utf8_judge(at, (size_t)(end - at), &size);
    }
    return size;
}

/* Conversion moves bytes but keeps their order, so the next such bytes in the field as read are
 * the ones. A character that came from a reference is placed where the search began. */
static void report_not_xml(bc_record *record, cursor *text, size_t size) {
    const bc_field *field = text->field;
    const uint8_t *original = record->shown.original;
    size_t from = field->origin + text->reported;
    size_t at = from;
    for (; at + size <= record->shown.original_size && original[at] != BC_FIELD_END; at++) {
        if (memcmp(original + at, text->at, size) == 0) {
            from = at;
            break;
        }
    }
    text->reported = at - field->origin + (from == at && original[at] != BC_FIELD_END ? size : 0);
    bc_report(record, BC_NOT_XML, bc_loss_action(record), field, from, size)->shown.code_point =
        bc_utf8_value(text->at, size);
}

static void escape_xml(bc_record *record, cursor *text, size_t size) {
    static const char *const entities[0x40] = {
        ['&'] = "&amp;", ['<'] = "&lt;",   ['>'] = "&gt;",  ['"'] = "&quot;",
        ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;"};
    uint32_t code_point = bc_utf8_value(text->at, size);
    if (code_point < 0x40 && entities[code_point] != NULL) {
        bc_buffer_add_text(&record->output, entities[code_point]);
    } else if (code_point >= ' ' && (code_point | 1) != 0xFFFF) {
        bc_buffer_add(&record->output, text->at, size);
    } else {
        report_not_xml(record, text, size);
        bc_buffer_add_text(&record->output, record->policy == BIBCONV_SKIP ? "" : "\xEF\xBF\xBD");
    }
}

/* Writes one character, which may be one of the stops. */
static BC_NOINLINE void escape(bc_record *record, syntax form, cursor *text) {
    size_t size = character_size(text->at, text->end);
    uint32_t code_point = bc_utf8_value(text->at, size);
    if (form == XML) {
        escape_xml(record, text, size);
    } else if (form == JSON && code_point < ' ') {
        bc_buffer_print(&record->output, "\\u%04x", code_point);
    } else if (form == LINE && (code_point < ' ' || (code_point >= 0x7F && code_point < 0xA0))) {
        bc_buffer_print(&record->output, "<U+%04X>", code_point);
    } else {
        bool is_quoted = form == JSON && (code_point == '"' || code_point == '\\');
        bc_buffer_add_text(&record->output, is_quoted ? "\\" : "");
        bc_buffer_add(&record->output, text->at, size);
    }
    text->at += size;
}

/* Writes up to the end of the text, or to the next delimiter if `in_subfield`. */
BC_INLINE void put_text(bc_record *record, syntax form, cursor *text, bool in_subfield) {
    for (;;) {
        size_t left = (size_t)(text->end - text->at);
        uint8_t *out = bc_buffer_room(&record->output, left);
        if (out == NULL) {
            text->at = text->end;
            return;
        }
        size_t copied = record->scans->copy(out, text->at, left, &stops[form]);
        record->output.size += copied;
        text->at += copied;
        if (copied == left || (in_subfield && *text->at == BC_DELIMITER)) {
            return;
        }
        escape(record, form, text);
    }
}

/* Whether a character is safe in every syntax. */
static inline bool is_plain(uint8_t byte) {
    const uint64_t below_64 =
        UINT64_C(0xFFFFFFFF00000000) &
        ~(UINT64_C(1) << '&' | UINT64_C(1) << '<' | UINT64_C(1) << '>' | UINT64_C(1) << '"');
    return byte < 64 ? (below_64 >> byte & 1) != 0 : byte < 0x7F && byte != '\\';
}

/* Writes an indicator or a character of a code. A missing one is a blank. */
BC_INLINE void put_character(bc_record *record, syntax form, cursor *text) {
    if (text->at == text->end || *text->at == BC_DELIMITER) {
        bc_buffer_add_byte(&record->output, ' ');
    } else if (is_plain(*text->at)) {
        bc_buffer_add_byte(&record->output, *text->at++);
    } else {
        escape(record, form, text);
    }
}

BC_INLINE void put_tag(bc_record *record, syntax form, const bc_field *field) {
    const uint8_t *tag = field->entry;
    if (bc_is_digit(tag[0]) && bc_is_digit(tag[1]) && bc_is_digit(tag[2])) {
        bc_buffer_add(&record->output, tag, BC_TAG_SIZE);
        return;
    }
    for (cursor text = {tag, tag + BC_TAG_SIZE, field, 0}; text.at < text.end;) {
        escape(record, form, &text);
    }
}

BC_INLINE void put_leader(bc_record *record, syntax form) {
    uint8_t leader[BC_LEADER_SIZE + BC_SCAN_SLACK] = {0};
    bc_update_leader(record);
    memcpy(leader, record->leader, BC_LEADER_SIZE);
    cursor text = {leader, leader + BC_LEADER_SIZE, NULL, 0};
    put_text(record, form, &text, false);
}

/* Some formats give subfields to their 00X fields, and some systems export fields such as FMT that
 * have none. Every field of MAB2 has an indicator. */
static inline bool is_control_field(const bc_record *record, const bc_field *field) {
    size_t indicators = record->layout.indicators;
    if (record->dialect == BC_MAB2 ||
        (field->size > indicators && field->text[indicators] == BC_DELIMITER)) {
        return false;
    }
    return bc_has_control_tag(field) || (!bc_is_digit(field->entry[0]) &&
                                         memchr(field->text, BC_DELIMITER, field->size) == NULL);
}

/* Steps to the next subfield. False if there is none; a delimiter with nothing after it is not one.
 * *has_code is false for text that comes before any delimiter. */
BC_INLINE bool next_subfield(bc_record *record, cursor *text, bool *has_code) {
    *has_code = false;
    while (text->at < text->end && *text->at == BC_DELIMITER) {
        text->at++;
        *has_code = record->layout.code_size != 0;
    }
    if (text->at == text->end) {
        return false;
    }
    if (!*has_code && record->dialect != BC_MAB2 && record->layout.code_size != 0) {
        bc_report(record, BC_NO_SUBFIELD_CODE, BIBCONV_NOTED, text->field, text->field->origin, 0);
    }
    return true;
}

BC_INLINE void put_code(bc_record *record, syntax form, cursor *text, bool has_code) {
    if (!has_code) {
        bc_buffer_add_byte(&record->output, ' ');
        return;
    }
    size_t left = record->layout.code_size;
    do {
        put_character(record, form, text);
    } while (--left > 0);
}

/* Both formats have two indicators at least, whatever the record has. */
BC_INLINE void put_indicators(bc_record *record, syntax form, cursor *text) {
    bc_buffer *out = &record->output;
    size_t count = record->layout.indicators;
    for (size_t i = 0; i < count || i < 2; i++) {
        bc_buffer_add_text(out, form == XML ? "\" ind" : "\"ind");
        bc_buffer_add_byte(out, (uint8_t)('1' + i));
        bc_buffer_add_text(out, form == XML ? "=\"" : "\":\"");
        if (i < count) {
            put_character(record, form, text);
        } else {
            bc_buffer_add_byte(out, ' ');
        }
        if (form == JSON) {
            bc_buffer_add_text(out, "\",");
        }
    }
}

static inline cursor open_field(const bc_field *field) {
    return (cursor){field->text, field->text + field->size, field, 0};
}

void bc_write_marcxml(bc_record *record) {
    bc_buffer *out = &record->output;
    bc_buffer_add_text(out, "<record>\n  <leader>");
    put_leader(record, XML);
    bc_buffer_add_text(out, "</leader>\n");
    for (size_t i = 0; i < record->field_count; i++) {
        cursor text = open_field(&record->fields[i]);
        if (is_control_field(record, text.field)) {
            bc_buffer_add_text(out, "  <controlfield tag=\"");
            put_tag(record, XML, text.field);
            bc_buffer_add_text(out, "\">");
            put_text(record, XML, &text, false);
            bc_buffer_add_text(out, "</controlfield>\n");
            continue;
        }
        bc_buffer_add_text(out, "  <datafield tag=\"");
        put_tag(record, XML, text.field);
        put_indicators(record, XML, &text);
        bc_buffer_add_text(out, "\">\n");
        for (bool has_code = false; next_subfield(record, &text, &has_code);) {
            bc_buffer_add_text(out, "    <subfield code=\"");
            put_code(record, XML, &text, has_code);
            bc_buffer_add_text(out, "\">");
            put_text(record, XML, &text, true);
            bc_buffer_add_text(out, "</subfield>\n");
        }
        bc_buffer_add_text(out, "  </datafield>\n");
    }
    bc_buffer_add_text(out, "</record>\n");
}

static void put_json_subfields(bc_record *record, cursor *text) {
    bc_buffer *out = &record->output;
    bc_buffer_add_text(out, "\"subfields\":[");
    for (bool has_code = false, first = true; next_subfield(record, text, &has_code);
         first = false) {
        if (!first) {
            bc_buffer_add_byte(out, ',');
        }
        bc_buffer_add_text(out, "{\"");
        put_code(record, JSON, text, has_code);
        bc_buffer_add_text(out, "\":\"");
        put_text(record, JSON, text, true);
        bc_buffer_add_text(out, "\"}");
    }
    bc_buffer_add_byte(out, ']');
}

void bc_write_json(bc_record *record) {
    bc_buffer *out = &record->output;
    bc_buffer_add_text(out, "{\"leader\":\"");
    put_leader(record, JSON);
    bc_buffer_add_text(out, "\",\"fields\":[");
    for (size_t i = 0; i < record->field_count; i++) {
        cursor text = open_field(&record->fields[i]);
        if (i != 0) {
            bc_buffer_add_byte(out, ',');
        }
        bc_buffer_add_text(out, "{\"");
        put_tag(record, JSON, text.field);
        if (is_control_field(record, text.field)) {
            bc_buffer_add_text(out, "\":\"");
            put_text(record, JSON, &text, false);
            bc_buffer_add_text(out, "\"}");
        } else {
            bc_buffer_add_text(out, "\":{");
            put_indicators(record, JSON, &text);
            put_json_subfields(record, &text);
            bc_buffer_add_text(out, "}}");
        }
    }
    bc_buffer_add_text(out, "]}\n");
}

static void put_line_subfields(bc_record *record, cursor *text) {
    bc_buffer *out = &record->output;
    for (size_t i = 0; i < record->layout.indicators; i++) {
        put_character(record, LINE, text);
    }
    while (text->at < text->end) {
        bc_buffer_add_byte(out, ' ');
        if (*text->at == BC_DELIMITER) {
            text->at++;
            bc_buffer_add_byte(out, '$');
            put_code(record, LINE, text, record->layout.code_size != 0);
            bc_buffer_add_byte(out, ' ');
        }
        put_text(record, LINE, text, true);
    }
}

void bc_write_line(bc_record *record) {
    bc_buffer *out = &record->output;
    put_leader(record, LINE);
    for (size_t i = 0; i < record->field_count; i++) {
        cursor text = open_field(&record->fields[i]);
        bc_buffer_add_byte(out, '\n');
        put_tag(record, LINE, text.field);
        bc_buffer_add_byte(out, ' ');
        if (is_control_field(record, text.field)) {
            put_text(record, LINE, &text, false);
        } else {
            put_line_subfields(record, &text);
        }
    }
    bc_buffer_add_text(out, "\n\n");
}

const char *bibconv_format_header(bibconv_format format) {
    return format != BIBCONV_FORMAT_MARCXML
               ? ""
               : "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                 "<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n";
}

const char *bibconv_format_footer(bibconv_format format) {
    return format == BIBCONV_FORMAT_MARCXML ? "</collection>\n" : "";
}
