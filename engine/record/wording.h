/* The words for what detection finds, which records and plain text share. "Readings" are a few
 * words of the text in one or two encodings, or before and after a repair, as two strings in a row.
 */
#ifndef BC_RECORD_WORDING_H
#define BC_RECORD_WORDING_H

#include "detect/mend.h"
#include "record/finding.h"

enum {
    BC_DAMAGE_BYTES = 4 /* that a finding shows: C3 83 C2 A9 for "Ã©" */
};

bc_finding_kind bc_finding_kind_of(bc_damage_kind kind);

size_t bc_first_difference(const bc_buffer *one, const bc_buffer *other);

/* Adds the readings of two texts in UTF-8, from a little before the first place where they differ.
 */
void bc_show_difference(bc_buffer *out, const bc_buffer *one, const bc_buffer *other);

/* The same for two decodings of `bytes`; `other` may be NULL. False, with nothing added, if they do
 * not differ. */
bool bc_show_readings(bc_buffer *out, bc_detector *detector, const uint8_t *bytes, size_t size,
                      bc_candidate *one, bc_candidate *other);

/* Adds `: "one", not "other"`, unless there are no readings. */
void bc_say_readings(bc_buffer *out, const bc_buffer *readings);

/* Says that text read as `encoding` is garbled or uncertain. `rival` may be NULL. */
void bc_say_doubt(bc_buffer *out, bool is_garbled, const char *encoding, const char *rival,
                  const bc_buffer *readings);

/* Adds the advice to try another encoding, which may be "auto". */
void bc_say_suggestion(bc_buffer *out, const char *encoding);

/* For a finding of damage, whose `encoding` is what was misread. */
void bc_say_damage(bc_buffer *out, const bc_finding *finding, const char *readings);

#endif
