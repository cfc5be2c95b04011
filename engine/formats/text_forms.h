/* The forms that are text. Their writers take fields of well-formed UTF-8, which may hold any
 * character and have any shape. */
#ifndef BC_FORMATS_TEXT_FORMS_H
#define BC_FORMATS_TEXT_FORMS_H

#include "formats/form.h"

#define BC_MARCXML_HEADER                                                                          \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"                                                 \
    "<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n"
#define BC_MARCXCHANGE_HEADER                                                                      \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"                                                 \
    "<collection xmlns=\"info:lc/xmlns/marcxchange-v2\">\n"
#define BC_MARCXML_FOOTER "</collection>\n"

bc_write_function bc_write_marcxml;
bc_write_function bc_write_marcxchange;
bc_write_function bc_write_mrk;
bc_write_function bc_write_json;
bc_write_function bc_write_line;

#endif
