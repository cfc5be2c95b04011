#include "formats/text_forms.h"
#include "formats/text_writer.h"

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

static void escape(bc_writer *writer, bc_cursor *text, uint32_t code_point, size_t size) {
    static const char *const entities[] = {
        ['&'] = "&amp;", ['<'] = "&lt;",   ['>'] = "&gt;",  ['"'] = "&quot;",
        ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;"};
    if (code_point < BC_COUNT(entities) && entities[code_point] != NULL) {
        bc_put(writer, entities[code_point]);
    } else if (code_point >= ' ' && code_point != 0xFFFE && code_point != 0xFFFF) {
        bc_buffer_add(writer->out, text->at, size);
    } else {
        size_t at = find_in_original(text, size);
        bc_report(text->record, BC_NOT_XML, writer->loss, text->field, at, size)->shown.code_point =
            code_point;
        bc_put(writer, writer->loss == BIBCONV_REPLACED ? "\uFFFD" : "");
    }
}

/* EF begins U+FFFE and U+FFFF, which XML forbids. */
static const bc_syntax xml = {{' ', {'&', '<', '>', '"', 0xEF}}, escape};

static void put_control_field(bc_writer *writer, bc_cursor *text) {
    bc_put(writer, "  <controlfield tag=\"");
    bc_put_tag(writer, &xml, text);
    bc_put(writer, "\">");
    bc_put_text(writer, &xml, text, false);
    bc_put(writer, "</controlfield>\n");
}

static void put_data_field(bc_writer *writer, bc_record *record, bc_cursor *text) {
    bc_put(writer, "  <datafield tag=\"");
    bc_put_tag(writer, &xml, text);
    for (size_t i = 0, count = bc_indicators_to_write(record); i < count; i++) {
        bc_put(writer, "\" ind");
        bc_buffer_add_byte(writer->out, (uint8_t)('1' + i));
        bc_put(writer, "=\"");
        bc_put_indicator(writer, &xml, text, record, i);
    }
    bc_put(writer, "\">\n");
    for (size_t code_size = 0; bc_next_subfield(record, text, &code_size);) {
        bc_put(writer, "    <subfield code=\"");
        bc_put_code(writer, &xml, text, code_size);
        bc_put(writer, "\">");
        bc_put_text(writer, &xml, text, true);
        bc_put(writer, "</subfield>\n");
    }
    bc_put(writer, "  </datafield>\n");
}

void bc_write_marcxml(bc_writer *writer, bc_record *record) {
    bc_put(writer, "<record>\n  <leader>");
    bc_put_leader(writer, &xml, record);
    bc_put(writer, "</leader>\n");
    for (size_t i = 0; i < record->field_count; i++) {
        bc_cursor text = bc_open_field(record, i);
        if (bc_is_control_field(record, text.field)) {
            put_control_field(writer, &text);
        } else {
            put_data_field(writer, record, &text);
        }
    }
    bc_put(writer, "</record>\n");
}
