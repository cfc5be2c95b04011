/* Putting a finding into words, which is done only when someone asks. */
#ifndef BC_RECORD_MESSAGE_H
#define BC_RECORD_MESSAGE_H

#include "record/convert.h"

/* `conversion` is all zero for a record that could not be read. */
void bc_say_finding(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                    const bc_finding *finding);

#endif
