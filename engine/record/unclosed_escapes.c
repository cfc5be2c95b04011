#include "record/unclosed_escapes.h"

/* Whether the last escape for G0 leaves a set other than ASCII there: ESC ( N does, and ESC ( B or
 * ESC s does not. */
static bool ends_escaped(const uint8_t *text, size_t size) {
    for (const uint8_t *escape = NULL; (escape = memrchr(text, BC_ESCAPE, size)) != NULL;) {
        size_t left = (size_t)(text + size - escape) - 1;
        if (left >= 1 && escape[1] == 's') {
            return false;
        }
        if (left >= 2 &&
            (escape[1] == '(' || escape[1] == ',' || (escape[1] == '$' && escape[2] == '1'))) {
            return escape[2] != 'B';
        }
        size = (size_t)(escape - text);
    }
    return false;
}

/* A subfield may end in another set if the next one opens with an escape of its own. */
void bc_check_subfield_escapes(bc_record *record, const bc_field *field, size_t start, size_t end) {
    size_t next_text = end + 2; /* after the delimiter and the code */
    if (next_text < field->size && field->text[next_text] != BC_ESCAPE &&
        ends_escaped(field->text + start, end - start)) {
        bc_report(record, BC_UNCLOSED_ESCAPE, BIBCONV_NOTED, field, field->origin + end, 1);
    }
}

void bc_check_all_escapes(bc_record *record, const bc_record_scans *scans, const bc_field *first,
                          const bc_field *label_field) {
    const uint8_t *at = record->original + first->origin;
    const uint8_t *end = record->original + record->original_size;
    if (!scans->may_end_escaped(at, (size_t)(end - at))) {
        return;
    }
    for (const bc_field *field = first; (at = memchr(at, BC_ESCAPE, (size_t)(end - at))) != NULL;) {
        size_t place = (size_t)(at - record->original);
        while (field + 1 < record->fields + record->field_count && field[1].origin <= place) {
            field++;
        }
        if (field == label_field) { /* whose new text has none */
            at++;
            continue;
        }
        size_t start = place - field->origin;
        size_t stop = bc_next_delimiter(field, start);
        bc_check_subfield_escapes(record, field, start, stop);
        at += stop - start;
    }
}
