/* The form for people to read: the leader, then a line such as "245 10 $a Title" for each field,
 * then an empty line. */
#include "formats/text_forms.h"
#include "formats/text_writer.h"

enum {
    LAST_C1_CONTROL = 0x9F
};

static void escape(bc_writer *writer, bc_cursor *text, uint32_t code_point, size_t size) {
    if (code_point < ' ' || (code_point >= BC_DELETE && code_point <= LAST_C1_CONTROL)) {
        bc_buffer_print(writer->out, "<U+%04X>", code_point);
    } else {
        bc_buffer_add(writer->out, text->at, size);
    }
}

/* C2 begins the C1 controls. */
static const bc_syntax line = {{' ', {BC_DELETE, 0xC2}}, escape, BC_CODE_MARKUP(" $", " ")};

static void put_data_field(bc_writer *writer, const bc_record *record, bc_cursor *text) {
    for (size_t i = 0; i < record->indicator_count; i++) {
        bc_put_character(writer, &line, text);
    }
    while (text->at < text->end) {
        bc_put(writer, " ");
        if (*text->at == BC_DELIMITER) {
            text->at++;
            bc_put(writer, "$");
            bc_put_code(writer, &line, text, record->code_size);
            bc_put(writer, " ");
        }
        bc_put_subfields(writer, &line, text);
    }
}

void bc_write_line(bc_writer *writer, bc_record *record) {
    bc_put_leader(writer, &line, record, record->leader);
    for (size_t i = 0; i < record->field_count; i++) {
        bc_cursor text = bc_open_field(writer, record, i);
        bc_put(writer, "\n");
        bc_put_tag(writer, &line, &text);
        bc_put(writer, " ");
        if (bc_is_control_field(record, text.field)) {
            bc_put_text(writer, &line, &text);
        } else {
            put_data_field(writer, record, &text);
        }
    }
    bc_put(writer, "\n\n");
}
