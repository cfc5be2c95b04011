/* The readers of the textual forms. A sniffer tells whether a file starts in its form. */
#ifndef BC_FORMATS_TEXTUAL_PARSERS_H
#define BC_FORMATS_TEXTUAL_PARSERS_H

#include "formats/textual_read.h"

extern const bc_textual_parser bc_aleph_parser, bc_diskette_parser, bc_isis_parser, bc_json_parser,
    bc_line_parser, bc_mrk_parser, bc_xml_parser;

bc_sniff_function bc_sniff_aleph, bc_sniff_diskette, bc_sniff_isis, bc_sniff_json, bc_sniff_line,
    bc_sniff_marcxchange, bc_sniff_marcxml, bc_sniff_mrk;

#endif
