/* Leader/10 and /11 say how a data field is built: how many indicators it has, and how long a
 * subfield's code is. The fields are believed before those counts. */
#ifndef BC_FORMATS_ISO2709_SHAPE_H
#define BC_FORMATS_ISO2709_SHAPE_H

#include "record/record.h"

/* Mends counts that the fields show to be false, and reports each field that still does not open
 * as they say. */
void bc_check_field_shape(bc_record *record);

#endif
