/* Adding the text of XML to a record: references and line ends. */
#ifndef BC_FORMATS_XML_TEXT_H
#define BC_FORMATS_XML_TEXT_H

#include "formats/record_builder.h"
#include "formats/xml_scan.h"

/* Adds text up to the next "<" or `end`, and returns where that is. */
const uint8_t *bc_add_xml_text(bc_builder *builder, const uint8_t *at, const uint8_t *end);

void bc_add_cdata(bc_builder *builder, const uint8_t *at, const uint8_t *end);

/* Empty if the tag lacks it. */
bc_word bc_read_attribute(bc_builder *builder, const bc_tag *tag, unsigned name);

#endif
