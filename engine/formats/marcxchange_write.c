/* MarcXchange 2.0 (ISO 25577), which is MARCXML for any dialect:
 *
 *     <record format="UNIMARC" type="Bibliographic">
 */
#include "formats/text_forms.h"
#include "formats/xml_write.h"
#include "record/labels/label.h"

/* The schema wants a name token, so "MARC 21" loses its blank. */
static void put_attribute(bc_buffer *out, const char *name, const char *value) {
    bc_buffer_add_byte(out, ' ');
    bc_buffer_add_text(out, name);
    bc_buffer_add_text(out, "=\"");
    for (; *value != '\0'; value++) {
        if (*value != ' ') {
            bc_buffer_add_byte(out, (uint8_t)*value);
        }
    }
    bc_buffer_add_byte(out, '"');
}

void bc_write_marcxchange(bc_writer *writer, bc_record *record) {
    const bc_dialect *dialect = writer->dialect;
    bc_buffer_add_text(writer->out, "<record");
    if (dialect->type_of != NULL) {
        put_attribute(writer->out, "format", dialect->name);
        const char *type = dialect->type_of(record);
        if (type != NULL) {
            put_attribute(writer->out, "type", type);
        }
    }
    bc_buffer_add_text(writer->out, ">\n");
    bc_write_xml_content(writer, record, BC_MARCXCHANGE);
}
