/* MARC-in-JSON, a record a line:
 *
 *     {"leader":"...","fields":[{"001":"n1"},{"245":{"ind1":"1","ind2":"0","subfields":[...]}}]}
 */
#include "formats/text_forms.h"
#include "formats/text_writer.h"

static void escape(bc_writer *writer, bc_cursor *text, uint32_t code_point, size_t size) {
    if (code_point < ' ') {
        bc_buffer_print(writer->out, "\\u%04x", code_point);
        return;
    }
    if (code_point == '"' || code_point == '\\') {
        bc_put(writer, "\\");
    }
    bc_buffer_add(writer->out, text->at, size);
}

static const bc_syntax json = {{' ', {'"', '\\'}}, escape, BC_CODE_MARKUP("\"},{\"", "\":\"")};

static void put_subfields(bc_writer *writer, bc_cursor *text, bool is_first) {
    for (size_t code_size = 0; bc_next_subfield(text->record, text, is_first, &code_size);
         is_first = false) {
        bc_put(writer, is_first ? "{\"" : ",{\"");
        bc_put_code(writer, &json, text, code_size);
        bc_put(writer, "\":\"");
        bc_put_subfields(writer, &json, text);
        bc_put(writer, "\"}");
    }
}

static void put_data_field(bc_writer *writer, bc_record *record, bc_cursor *text) {
    for (size_t i = 0, count = bc_indicators_to_write(record); i < count; i++) {
        bc_put(writer, "\"ind");
        bc_buffer_add_byte(writer->out, (uint8_t)('1' + i));
        bc_put(writer, "\":\"");
        bc_put_indicator(writer, &json, text, record, i);
        bc_put(writer, "\",");
    }
    bc_put(writer, "\"subfields\":[");
    put_subfields(writer, text, true);
    bc_put(writer, "]");
}

static void put_field(bc_writer *writer, bc_record *record, bc_cursor *text) {
    bc_put(writer, "{\"");
    bc_put_tag(writer, &json, text);
    if (bc_is_control_field(record, text->field)) {
        bc_put(writer, "\":\"");
        bc_put_text(writer, &json, text);
        bc_put(writer, "\"}");
    } else {
        bc_put(writer, "\":{");
        put_data_field(writer, record, text);
        bc_put(writer, "}}");
    }
}

/* The same, more quickly. */
BC_INLINE void put_usual_data_field(bc_writer *writer, bc_cursor *text) {
    static const bc_field_opening opening = BC_FIELD_OPENING(
        "{\"", "\":{\"ind1\":\"", "\",\"ind2\":\"", "\",\"subfields\":[{\"", "\":\"");
    bc_put_opening(writer, &opening, text);
    bc_put_subfields(writer, &json, text);
    bc_put(writer, "\"}");
    if (BC_UNLIKELY(text->at != text->end)) {
        put_subfields(writer, text, false);
    }
    bc_put(writer, "]}}");
}

void bc_write_json(bc_writer *writer, bc_record *record) {
    bc_check_leader_as_text(record);
    bc_put(writer, "{\"leader\":\"");
    bc_put_leader(writer, &json, record, record->leader);
    bc_put(writer, "\",\"fields\":[");
    for (size_t i = 0; i < record->field_count; i++) {
        bc_cursor text = bc_open_field(writer, record, i);
        if (i != 0) {
            bc_put(writer, ",");
        }
        if (bc_is_usual_data_field(record, text.field)) {
            put_usual_data_field(writer, &text);
        } else {
            put_field(writer, record, &text);
        }
    }
    bc_put(writer, "]}\n");
}
