/* Finding the records in a file of JSON: one object, an array of them, or one after another. */
#ifndef BC_FORMATS_JSON_DOCUMENT_H
#define BC_FORMATS_JSON_DOCUMENT_H

#include "formats/textual_read.h"

/* As in bc_textual_parser. */
bc_item bc_measure_json(bc_scan *scan, bc_position *position);
const bc_fault *bc_judge_json_end(const bc_position *position);

#endif
