/* The words for findings about a record's encoding and its text. */
#ifndef BC_RECORD_TEXT_MESSAGE_H
#define BC_RECORD_TEXT_MESSAGE_H

#include "record/convert.h"

void bc_say_text_finding(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                         const bc_finding *finding);

#endif
