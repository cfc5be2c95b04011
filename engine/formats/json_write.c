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

static const bc_syntax json = {{' ', {'"', '\\'}}, escape};

static void put_data_field(bc_writer *writer, bc_record *record, bc_cursor *text) {
    for (size_t i = 0, count = bc_indicators_to_write(record); i < count; i++) {
        bc_put(writer, "\"ind");
        bc_buffer_add_byte(writer->out, (uint8_t)('1' + i));
        bc_put(writer, "\":\"");
        bc_put_indicator(writer, &json, text, record, i);
        bc_put(writer, "\",");
    }
    bc_put(writer, "\"subfields\":[");
    for (size_t code_size = 0, i = 0; bc_next_subfield(record, text, &code_size); i++) {
        if (i != 0) {
            bc_put(writer, ",");
        }
        bc_put(writer, "{\"");
        bc_put_code(writer, &json, text, code_size);
        bc_put(writer, "\":\"");
        bc_put_text(writer, &json, text, true);
        bc_put(writer, "\"}");
    }
    bc_put(writer, "]");
}

void bc_write_json(bc_writer *writer, bc_record *record) {
    bc_put(writer, "{\"leader\":\"");
    bc_put_leader(writer, &json, record);
    bc_put(writer, "\",\"fields\":[");
    for (size_t i = 0; i < record->field_count; i++) {
        bc_cursor text = bc_open_field(record, i);
        if (i != 0) {
            bc_put(writer, ",");
        }
        bc_put(writer, "{\"");
        bc_put_tag(writer, &json, &text);
        if (bc_is_control_field(record, text.field)) {
            bc_put(writer, "\":\"");
            bc_put_text(writer, &json, &text, false);
            bc_put(writer, "\"}");
        } else {
            bc_put(writer, "\":{");
            put_data_field(writer, record, &text);
            bc_put(writer, "}}");
        }
    }
    bc_put(writer, "]}\n");
}
