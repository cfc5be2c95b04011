/* The Danish format danMARC2, in which even 001 has indicators and subfields. */
#ifndef BC_RECORD_LABELS_DANMARC2_H
#define BC_RECORD_LABELS_DANMARC2_H

#include "record/record.h"

bool bc_is_danmarc2(const bc_record *record);

/* Whether a subfield's code is one of the Danish letters that follow z. */
bool bc_is_danish_code(const uint8_t *code, size_t size);

#endif
