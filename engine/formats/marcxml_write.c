/* MARCXML, the Library of Congress's "slim" schema for MARC 21. */
#include "formats/text_forms.h"
#include "formats/xml_write.h"

void bc_write_marcxml(bc_writer *writer, bc_record *record) {
    bc_buffer_add_text(writer->out, "<record>\n");
    bc_write_xml_content(writer, record, BC_MARCXML);
}
