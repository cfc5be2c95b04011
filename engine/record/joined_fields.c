#include "record/joined_fields.h"

#include "record/unclosed_escapes.h"
#include "record/words.h"

enum {
    /* A longer record would need several copies of itself, and has long enough subfields. */
    LONGEST_HIDDEN = 128 * 1024,
    MOST_HIDDEN_INDICATORS = 2 /* with a tag, more could spell a reference */
};

/* ---- Hiding the structure ----
 *
 * A code or an indicator is a letter to a converter, which may put the next accent on it, compose
 * the two, or read it in a shifted set. So a control takes its place, and "$aÉ" is converted as
 * "$\nÉ". Each converter passes a control unchanged, and joins nothing to it. */

/* Plain decoding leaves ASCII where it is and starts afresh after each separator. */
static bool is_structure_safe(const bc_field_pass *pass) {
    const bc_record *record = pass->record;
    return (!record->has_shifts || pass->source->is_marc8) && pass->source->leaves_ascii_alone &&
           !bc_has_trait(record, BC_HAS_REFERENCE) && pass->converter->target->is_utf8 &&
           !pass->converter->normalizes;
}

static bool can_hide_structure(const bc_field_pass *pass) {
    const bc_record *record = pass->record;
    return pass->source->restarts_at_controls && pass->converter->target->restarts_at_controls &&
           record->code_size == 1 && record->indicator_count <= MOST_HIDDEN_INDICATORS &&
           record->original_size <= LONGEST_HIDDEN;
}

/* The byte before the text of a field that need not open with a delimiter: its last indicator, or
 * else the end of its tag or the terminator before it. Its place is counted from the indicators. */
static ptrdiff_t place_before_text(const bc_record *record, const bc_field *field) {
    const bc_field as_read = {field->tag, record->original + field->origin, field->size, 0};
    return (ptrdiff_t)bc_after_indicators(record, &as_read) - 1;
}

static void hide_indicators(const bc_field_pass *pass, const bc_field *first, uint8_t *copy) {
    const bc_record *record = pass->record;
    for (const bc_field *field = first; field < record->fields + record->field_count; field++) {
        ptrdiff_t at = field->origin - first->origin + place_before_text(record, field);
        if (at >= 0 && bc_is_printable(copy[at]) && field != pass->label_field) {
            copy[at] = BC_HIDDEN_CODE;
        }
    }
}

static void restore_indicators(const bc_field_pass *pass, const bc_field *first,
                               const uint32_t *ends) {
    const bc_record *record = pass->record;
    uint8_t *texts = pass->converter->texts.bytes;
    ptrdiff_t start = 0;
    for (const bc_field *field = first; field < record->fields + record->field_count; field++) {
        ptrdiff_t place = place_before_text(record, field);
        if (start + place >= 0 && field != pass->label_field) {
            texts[start + place] = record->original[field->origin + place];
        }
        start = *ends++ + record->field_gap;
    }
}

/* ---- Converting ---- */

static uint32_t *room_for_offsets(bc_buffer *buffer, size_t count) {
    return (uint32_t *)bc_buffer_room(buffer, (count + BC_SCAN_SLACK) * sizeof(uint32_t));
}

/* Leaves the result in `texts`, and where each field of it ends in `changes`. No conversion makes
 * or loses a separator. */
static const uint32_t *convert(bc_field_pass *pass, const uint8_t *data, size_t size) {
    bc_field_converter *converter = pass->converter;
    bc_buffer *texts = &converter->texts;
    pass->input = BC_JOINED_FIELDS;
    bc_add_converted(texts, pass->source, data, size, true);
    uint32_t *ends = room_for_offsets(&converter->changes, pass->record->field_count);
    if (pass->met_problem || texts->failed || ends == NULL) {
        return NULL;
    }
    converter->scans->find_each(ends, texts->bytes, texts->size, BC_FIELD_END);
    return ends;
}

static bool convert_hidden(bc_field_pass *pass, const bc_field *first, size_t size) {
    bc_field_converter *converter = pass->converter;
    const bc_record *record = pass->record;
    /* Half the bytes at most are codes. The offsets of their delimiters later replace the copy. */
    size_t copy_room = (size / 2 + BC_SCAN_SLACK) * sizeof(uint32_t);
    uint8_t *copy = bc_buffer_room(&converter->scratch, copy_room + size + BC_SCAN_SLACK);
    uint8_t *codes = copy != NULL ? copy + copy_room : NULL;
    if (copy == NULL ||
        !converter->scans->hide_codes(copy, codes, record->original + first->origin, size)) {
        return false;
    }
    if (!record->has_usual_fields) {
        hide_indicators(pass, first, copy);
    }
    const uint32_t *ends = convert(pass, copy, size);
    if (ends == NULL) {
        return false;
    }
    uint8_t *texts = converter->texts.bytes;
    uint32_t *delimiters = (uint32_t *)copy;
    size_t count =
        converter->scans->find_each(delimiters, texts, converter->texts.size, BC_DELIMITER);
    for (size_t i = 0; i < count; i++) {
        texts[delimiters[i] + 1] = codes[i];
    }
    if (!record->has_usual_fields) {
        restore_indicators(pass, first, ends);
    }
    return true;
}

/* The first field that has anything but plain ASCII, or else the last. */
static bc_field *find_first_to_convert(const bc_field_pass *pass) {
    const bc_record *record = pass->record;
    bc_field *first = record->fields;
    const bc_field *last = first + record->field_count - 1;
    size_t special = pass->converter->first_high;
    if (bc_has_trait(record, BC_HAS_CONTROL | BC_HAS_REFERENCE)) {
        special = first->origin +
                  pass->converter->scans->find_special(record->original + first->origin,
                                                       record->original_size - 1 - first->origin);
    }
    while (first < last && first[1].origin <= special) {
        first++;
    }
    return first;
}

static bool may_join(const bc_field_pass *pass) {
    const bc_record *record = pass->record;
    const bc_field *label = pass->label_field;
    return record->field_gap != 0 && record->field_count != 0 &&
           (record->has_shifts ? !pass->source->starts_with_other_sets
                               : bc_has_trait(record, BC_HAS_HIGH)) &&
           (label == NULL || bc_find_special(pass, label, 0) == label->size);
}

bool bc_convert_joined_fields(bc_field_pass *pass) {
    bc_field_converter *converter = pass->converter;
    bc_record *record = pass->record;
    bool is_safe = is_structure_safe(pass);
    if (!may_join(pass) || !(is_safe || can_hide_structure(pass))) {
        return false;
    }
    bc_field *first = find_first_to_convert(pass);
    size_t size = record->original_size - 1 - first->origin;
    if (is_safe ? convert(pass, record->original + first->origin, size) == NULL
                : !convert_hidden(pass, first, size)) {
        converter->texts.size = 0;
        return false;
    }
    converter->first_joined = first;
    converter->label_field = pass->label_field;
    if (record->has_shifts && pass->source->is_marc8) {
        bc_check_all_escapes(record, converter->scans, first, pass->label_field);
    }
    return true;
}

void bc_use_joined_fields(const bc_field_converter *converter, const bc_record *record) {
    const uint32_t *ends = (const uint32_t *)converter->changes.bytes;
    const uint8_t *texts = converter->texts.bytes;
    const bc_field *label = converter->label_field;
    const bc_field *end = record->fields + record->field_count;
    const uint32_t gap = record->field_gap;
    uint32_t start = 0;
    for (bc_field *field = converter->first_joined; field < end; field++, ends++) {
        /* What was converted is the old label. The new one is ASCII, and stays. */
        if (field != label) {
            field->text = texts + start;
            field->size = *ends - start;
        }
        start = *ends + gap;
    }
}
