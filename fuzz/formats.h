/* Strict checks of one written record, which share no code with the engine. */
#ifndef FUZZ_FORMATS_H
#define FUZZ_FORMATS_H

#include "harness.h"

void require_iso2709(blob record);
void require_mab2(blob record);
void require_json_line(blob record);
void require_xml(blob record);
void require_mrk(blob record);

/* Well-formed UTF-8 with no control characters but those in `allowed`. */
void require_printable(blob text, const char *allowed);

#endif
