#include "record/labels/coded_data.h"

#include "base/utf8.h"

/* Moves *at over `count` characters. Returns how many of them were not there. */
static size_t skip(const bc_record *record, const bc_coded_place *place, size_t *at, size_t count) {
    if (!record->is_valid_utf8) {
        size_t present = bc_least(count, place->end - *at);
        *at += present;
        return count - present;
    }
    for (; count > 0 && *at < place->end; count--) {
        do {
            ++*at;
        } while (*at < place->end && bc_utf8_continues(place->field->text[*at]));
    }
    return count;
}

/* Whether there is no high byte, control or reference, any of which a converter may change. */
static bool are_plain(const bc_record *record, const uint8_t *text, size_t size) {
    const uint32_t blanks = 0x20202020;
    const uint32_t high_bits = 0x80808080;
    uint32_t found = 0; /* taking a blank from a control sets its high bit */
    size_t at = 0;
    for (; at + sizeof found <= size; at += sizeof found) {
        found |= bc_load_word(text + at) | (bc_load_word(text + at) - blanks);
    }
    for (; at < size; at++) {
        found |= text[at] | (text[at] - (unsigned)' ');
    }
    return (found & high_bits) == 0 &&
           !(bc_has_trait(record, BC_HAS_REFERENCE) && memmem(text, size, "&#", 2) != NULL);
}

/* The size of the escape, reference or character that starts here. Unless `is_utf8`, a high byte is
 * a character. */
static size_t measure_token(const uint8_t *text, size_t size, bool is_utf8) {
    size_t length = 1;
    if (text[0] == BC_ESCAPE) {
        while (length < size && text[length] >= ' ' && text[length] < '0') {
            length++;
        }
        return bc_least(length + 1, size);
    }
    if (size > 3 && memcmp(text, "&#x", 3) == 0) {
        const uint8_t *end = memchr(text, ';', bc_least(size, sizeof "&#x10FFFF"));
        return end != NULL ? (size_t)(end - text) + 1 : 1;
    }
    while (is_utf8 && text[0] >= 0x80 && length < size && bc_utf8_continues(text[length])) {
        length++;
    }
    return length;
}

static bool is_ascii_token(const uint8_t *text, size_t length) {
    return length == 1 && bc_is_printable(text[0]);
}

/* The label can be at any place that has enough bytes before it and not too many ASCII characters,
 * since each of those is one position however the rest is counted. */
static void search_for_label(const bc_record *record, bc_coded_place *place,
                             bc_label_test *is_label) {
    const uint8_t *text = place->field->text;
    size_t ascii = 0;
    for (size_t at = place->start; at < place->end && ascii <= place->position;) {
        if (at - place->start >= place->position && is_label(text + at)) {
            place->at = at;
            place->missing = 0;
            return;
        }
        size_t length = measure_token(text + at, place->end - at, record->is_valid_utf8);
        ascii += is_ascii_token(text + at, length);
        at += length;
    }
}

static BC_NOINLINE void locate_after_letters(bc_record *record, bc_coded_place *place,
                                             bc_label_test *is_label) {
    place->at = place->start;
    place->missing = skip(record, place, &place->at, place->position);
    if (place->at == place->end || !is_label(place->field->text + place->at)) {
        search_for_label(record, place, is_label);
    }
    record->before_label = (bc_coded_span){(uint32_t)place->start, (uint32_t)place->at,
                                           (uint32_t)(place->position - place->missing)};
}

void bc_locate_coded(bc_record *record, bc_coded_place *place, bc_label_test *is_label) {
    size_t present = bc_least(place->position, place->end - place->start);
    place->at = place->start + present;
    place->missing = place->position - present;
    if (record->traits != 0 && !are_plain(record, place->field->text + place->start, present)) {
        locate_after_letters(record, place, is_label);
    }
}

size_t bc_read_coded(const bc_record *record, const bc_coded_place *place, uint8_t *out,
                     size_t size) {
    const bc_field *field = place->field;
    size_t at = place->at;
    size_t origin = field->origin + at;
    if (place->end - at > size && are_plain(record, field->text + at, size + 1)) {
        memcpy(out, field->text + at, size);
        return origin;
    }
    for (size_t i = 0; i < size; i++) {
        out[i] = at < place->end && field->text[at] < 0x80 ? field->text[at] : ' ';
        skip(record, place, &at, 1);
    }
    return origin;
}

void bc_write_coded(bc_record *record, const bc_coded_place *place, const uint8_t *text,
                    size_t size, uint8_t fill, bc_buffer *store) {
    bc_field *field = place->field;
    size_t at = place->at;
    size_t missing = place->missing;
    bc_buffer_add(store, field->text, at);
    for (; missing > 0; missing--) {
        bc_buffer_add_byte(store, fill);
    }
    for (missing = skip(record, place, &at, size); missing > 0 && text[size - 1] == ' ';
         missing--) {
        size--;
    }
    bc_buffer_add(store, text, size);
    bc_buffer_add(store, field->text + at, field->size - at);
    if (!store->failed) {
        field->text = store->bytes;
        field->size = (uint32_t)store->size;
        record->is_as_read = false;
    }
}

static bool fills_positions(const uint8_t *text, size_t size, size_t positions, bool is_utf8) {
    size_t characters = 0;
    for (size_t i = 0; i < size; i++) {
        characters += !bc_utf8_continues(text[i]);
    }
    return size == positions || (is_utf8 && characters == positions);
}

bool bc_keep_label_in_place(const bc_record *record, const bc_field *field, bc_buffer *out,
                            size_t start, bool is_utf8) {
    const bc_coded_span *span = &record->before_label;
    if (out->failed ||
        fills_positions(out->bytes + start, out->size - start, span->positions, is_utf8)) {
        return false;
    }
    const uint8_t *text = field->text;
    size_t spare = span->positions; /* that ASCII does not take */
    size_t others = 0;
    for (size_t at = span->start, length = 0; at < span->end; at += length) {
        length = measure_token(text + at, span->end - at, record->is_valid_utf8);
        bool is_ascii = is_ascii_token(text + at, length);
        spare -= is_ascii && spare != 0;
        others += !is_ascii;
    }
    out->size = start;
    for (size_t at = span->start, length = 0; at < span->end; at += length) {
        length = measure_token(text + at, span->end - at, record->is_valid_utf8);
        if (is_ascii_token(text + at, length)) {
            bc_buffer_add_byte(out, text[at]);
            continue;
        }
        /* An even share: none for a mark, and two for a letter that was counted in bytes. */
        for (size_t share = others > 1 ? spare / others-- : spare; share > 0; share--, spare--) {
            bc_buffer_add_byte(out, BC_CODED_FILL);
        }
    }
    for (; spare > 0; spare--) {
        bc_buffer_add_byte(out, BC_CODED_FILL);
    }
    return true;
}
