/* Cutting a file of ISO 2709 or MAB2 into records and the padding between them. A record's stated
 * length is believed if all inside it is sound, and otherwise the record runs to the next boundary.
 */
#ifndef BC_FORMATS_FRAMED_READ_H
#define BC_FORMATS_FRAMED_READ_H

#include "formats/form.h"

/* How one form finds the fields inside a record. */
typedef struct bc_framed_parser {
    bc_family family;
    bool keeps_line_end; /* a newline after a record is part of the form, and not padding */
    /* Takes a record whose length and leader are sound, and that has so many field terminators.
     * Returns false, and reports nothing, unless the rest is sound too. */
    bool (*parse_sound)(bc_reader *reader, bc_record *record, size_t field_ends);
    /* Takes any record whose fields stop at `end`, past the leader, and reports what it mends.
     * Returns false if it rejects the record. */
    bool (*parse_damaged)(bc_reader *reader, bc_record *record, size_t end);
    /* Whether the record's own numbers show it to be one record, even if it has terminators in the
     * wrong places. NULL if the form has no such numbers. */
    bool (*is_one_record)(bc_reader *reader, bc_record *record);
} bc_framed_parser;

bc_read bc_read_framed(const bc_framed_parser *parser, bc_reader *reader, const bc_unread *input,
                       bc_record *record);

/* Whether a record that has no fields opens with the tag 001 after its leader, as it does if it has
 * an 001 at all. */
bool bc_opens_with_001(const bc_record *record);

/* The original from `start` up to the next field terminator. */
bc_excerpt bc_field_as_read(const bc_record *record, size_t start);

#endif
