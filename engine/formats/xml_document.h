/* Finding the records in an XML document, and judging what lies around them. */
#ifndef BC_FORMATS_XML_DOCUMENT_H
#define BC_FORMATS_XML_DOCUMENT_H

#include "formats/textual_read.h"

/* As in bc_textual_parser. */
bc_item bc_measure_xml(bc_scan *scan, bc_position *position);
const bc_fault *bc_judge_xml_end(const bc_position *position);

/* Faults that XML can have inside a record too. */
extern const bc_fault bc_malformed_tag, bc_bare_ampersand, bc_unmatched_tag;

#endif
