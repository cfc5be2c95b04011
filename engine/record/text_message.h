/* The words for findings about a record's encoding and its text. */
#ifndef BC_RECORD_TEXT_MESSAGE_H
#define BC_RECORD_TEXT_MESSAGE_H

#include "record/convert.h"

void bc_say_text_finding(bc_buffer *out, const bc_record *record, const bc_conversion *conversion,
                         const bc_finding *finding);

/* The stated encoding of XML that declares Latin-1 and has bytes of cp1252. A message knows it by
 * its address, and names what was declared. */
extern const char bc_cp1252_for_latin_1[];

#endif
