/* Converting a record's fields as one text. A subfield is about 25 bytes, which is too short for a
 * kernel; so the data is converted as it lies, and the new lengths are found from its terminators.
 * The result is that of converting each subfield alone. */
#ifndef BC_RECORD_JOINED_FIELDS_H
#define BC_RECORD_JOINED_FIELDS_H

#include "record/field_pass.h"

/* For a source that passes ASCII. False, with nothing done, if the record or the encodings do not
 * allow it, or if the text has a problem. */
bool bc_convert_joined_fields(bc_field_pass *pass);

/* Gives the fields what that made. */
void bc_use_joined_fields(const bc_field_converter *converter, const bc_record *record);

#endif
