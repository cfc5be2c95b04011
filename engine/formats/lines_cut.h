/* A form that has a field to a line has no terminator. A last line without a line end is usual, so
 * only the record itself can show that it was cut. */
#ifndef BC_FORMATS_LINES_CUT_H
#define BC_FORMATS_LINES_CUT_H

#include "formats/record_builder.h"

/* Takes a record whose lines have all been added, and whose last field is still open. */
void bc_check_for_cut_line(bc_builder *builder);

#endif
