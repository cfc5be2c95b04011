/* The oracle for text. It shares no code with the engine: Unicode's facts come from utf8proc. */
#ifndef FUZZ_EQUIVALENCE_H
#define FUZZ_EQUIVALENCE_H

#include "bibconv.h"
#include "harness.h"

/* NFC or NFD of well-formed UTF-8. The caller frees it. */
blob normal_form(blob text, bibconv_form form);

/* Whether two well-formed texts are canonically equivalent, apart from the order of a fixed pair
 * and the spellings of double diacritics and of the non-sort controls. References may hold a
 * letter's other marks above. */
bool are_equivalent(blob one, blob other, bool has_references);

#endif
