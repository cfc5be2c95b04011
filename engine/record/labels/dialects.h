/* Telling a record's dialect. */
#ifndef BC_RECORD_LABELS_DIALECTS_H
#define BC_RECORD_LABELS_DIALECTS_H

#include "record/labels/label.h"

void bc_read_label(bc_label *label, bc_record *record, bc_charsets *charsets);

#endif
