#include "record/words.h"

#include "base/utf8.h"

enum {
    LONGEST_JUDGED = 128 * 1024,
    CUT_REACH = 256
};

/* A place at or shortly before `at` that is not inside a character. No encoding has a byte below
 * the digits inside one. */
static size_t find_cut(const bc_field *field, size_t at) {
    for (size_t cut = at; cut > 0 && at - cut < CUT_REACH; cut--) {
        if (field->text[cut] < '0') {
            return cut;
        }
    }
    size_t cut = at;
    while (cut > 0 && at - cut < 3 && bc_utf8_continues(field->text[cut])) {
        cut--;
    }
    return cut;
}

bc_field bc_judged_part(const bc_field *field, size_t first) {
    if (field->size <= LONGEST_JUDGED) {
        return *field;
    }
    size_t start = first > CUT_REACH ? find_cut(field, first - CUT_REACH) : 0;
    size_t end = field->size - start > LONGEST_JUDGED ? find_cut(field, start + LONGEST_JUDGED)
                                                      : field->size;
    return (bc_field){field->tag, field->text + start, (uint32_t)(end - start),
                      field->origin + (uint32_t)start};
}

void bc_get_words(const bc_record *record, const bc_field *field, bc_buffer *out) {
    bc_buffer_clear(out);
    size_t at = bc_after_indicators(record, field);
    for (size_t stop = 0; (stop = bc_next_delimiter(field, at)) < field->size;) {
        bc_buffer_add(out, field->text + at, stop + 1 - at);
        at = bc_after_code(record, field, stop);
    }
    bc_buffer_add(out, field->text + at, field->size - at);
}

void bc_add_with_words(const bc_record *record, const bc_field *field, const bc_buffer *words,
                       bc_buffer *out) {
    size_t at = bc_after_indicators(record, field);
    bc_buffer_add(out, field->text, at);
    const bc_field result = {.text = words->bytes, .size = (uint32_t)words->size};
    for (size_t copied = 0; copied < result.size;) {
        size_t end = bc_next_delimiter(&result, copied);
        size_t delimiter = bc_next_delimiter(field, at);
        bc_buffer_add(out, result.text + copied, end - copied);
        if (delimiter < field->size) {
            at = bc_after_code(record, field, delimiter);
            bc_buffer_add(out, field->text + delimiter, at - delimiter);
        }
        copied = end + 1;
    }
}

size_t bc_place_of_word(const bc_record *record, const bc_field *field, size_t offset) {
    size_t at = bc_after_indicators(record, field);
    for (size_t stop = 0;
         (stop = bc_next_delimiter(field, at)) < field->size && offset > stop - at;) {
        offset -= stop - at + 1;
        at = bc_after_code(record, field, stop);
    }
    return at + offset;
}
