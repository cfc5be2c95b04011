/* What the writers of MARCXML and MarcXchange share, which is all but the record's start tag. */
#ifndef BC_FORMATS_XML_WRITE_H
#define BC_FORMATS_XML_WRITE_H

#include "formats/form.h"
#include "formats/xml_schema.h"

/* Writes the leader, the fields and the end tag. A record that the schema does not allow is written
 * as it is, with one finding. */
void bc_write_xml_content(bc_writer *writer, bc_record *record, bc_xml_schema schema);

#endif
