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

size_t bc_read_coded(const bc_record *record, const bc_coded_place *place, uint8_t *out,
                     size_t size) {
    const bc_field *field = place->field;
    size_t at = place->start;
    skip(record, place, &at, place->position);
    size_t origin = field->origin + at;
    for (size_t i = 0; i < size; i++) {
        out[i] = at < place->end && field->text[at] < 0x80 ? field->text[at] : ' ';
        skip(record, place, &at, 1);
    }
    return origin;
}

void bc_write_coded(bc_record *record, const bc_coded_place *place, const uint8_t *text,
                    size_t size, uint8_t fill, bc_buffer *store) {
    bc_field *field = place->field;
    size_t at = place->start;
    size_t missing = skip(record, place, &at, place->position);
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
