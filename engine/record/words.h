/* The words of a field: its text without the indicators and the subfield codes, but with the
 * delimiters. "10$aEmma /$cAusten" has the words "$Emma /$Austen". */
#ifndef BC_RECORD_WORDS_H
#define BC_RECORD_WORDS_H

#include "record/record.h"

/* Counts up to `most` bytes that can be indicators or a code. Any other byte there is text. */
static inline size_t bc_count_structure(const bc_field *field, size_t at, size_t most) {
    size_t count = 0;
    while (count < most && at + count < field->size && bc_is_printable(field->text[at + count])) {
        count++;
    }
    return count;
}

/* Where the text starts, after the delimiter at `at`. A code that is not ASCII may have been
 * written as a reference, which is text. */
static inline size_t bc_after_code(const bc_record *record, const bc_field *field, size_t at) {
    bool is_reference = field->size - at > 3 && memcmp(field->text + at + 1, "&#x", 3) == 0;
    return at + 1 + (is_reference ? 0 : bc_count_structure(field, at + 1, record->code_size));
}

static inline size_t bc_after_indicators(const bc_record *record, const bc_field *field) {
    bool has_none = record->family == BC_FAMILY_MARC && bc_has_control_tag(field);
    return has_none ? 0 : bc_count_structure(field, 0, record->indicator_count);
}

/* The part of a field by which its encoding and any damage are judged. That is all of it, unless it
 * is far longer than a real field: judging takes several copies. Then it is a stretch from just
 * before `first`, the first byte that there is anything to judge by. */
bc_field bc_judged_part(const bc_field *field, size_t first);

/* Replaces the contents of `out` with the words. */
void bc_get_words(const bc_record *record, const bc_field *field, bc_buffer *out);

/* Adds the field's text to `out`, with other words that have as many delimiters. */
void bc_add_with_words(const bc_record *record, const bc_field *field, const bc_buffer *words,
                       bc_buffer *out);

/* The place in the field's text of a place in its words. */
size_t bc_place_of_word(const bc_record *record, const bc_field *field, size_t offset);

#endif
