/* Converting the text of fields, and nothing else in them: indicators and subfield codes are
 * kept from any converter that could put a mark on them or shift them into another set. */
#ifndef BC_RECORD_FIELDS_H
#define BC_RECORD_FIELDS_H

#include "record/field_pass.h"

/* Forgets what the last call made. */
void bc_field_converter_clear(bc_field_converter *converter);
void bc_field_converter_free(bc_field_converter *converter);

/* The converter of every source must have this as its handler, and the bc_field_converter as its
 * context. */
bibconv_problem_handler bc_note_problem;

/* Converts the text and reports its problems, but leaves the fields as they are, so that another
 * source can still be tried. `label_field` may be NULL. False if memory ran out. */
bool bc_convert_fields(bc_field_converter *converter, bc_record *record,
                       const bc_field *label_field, const bc_charset *source);

/* Gives the fields what the last bc_convert_fields() made, which lasts until the next. */
void bc_use_converted_fields(const bc_field_converter *converter, bc_record *record);

#endif
