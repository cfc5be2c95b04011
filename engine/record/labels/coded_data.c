#include "record/labels/coded_data.h"

#include "base/utf8.h"
#include "simd/words.h"

/* Whether there is no high byte, control or reference, any of which a converter may change. */
BC_INLINE bool are_plain(const bc_record *record, const uint8_t *text, size_t size) {
    uint64_t found = 0; /* taking a blank from a control sets its high bit */
    for (size_t at = 0; at < size; at += sizeof found) {
        uint64_t word = bc_load_long_word(text + at);
        uint64_t inside = UINT64_MAX >> 8 * (sizeof word - bc_least(size - at, sizeof word));
        found |= (word | (word - BC_EACH_BYTE * ' ')) & inside;
    }
    return (found & BC_EACH_BYTE * 0x80) == 0 &&
           !(bc_has_trait(record, BC_HAS_REFERENCE) && memmem(text, size, "&#", 2) != NULL);
}

/* Moves *at over `count` characters. Returns how many of them were not there. */
static size_t skip(const bc_record *record, const bc_coded_place *place, size_t *at, size_t count) {
    size_t present = bc_least(count, place->end - *at);
    if (!record->is_valid_utf8 || are_plain(record, place->field->text + *at, present)) {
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

/* A walk over the tokens of coded data, which counts those that it has passed. */
typedef struct token_walk {
    const uint8_t *text;
    size_t at, end;
    bool is_utf8;
    size_t ascii_count, other_count;
} token_walk;

static token_walk start_walk(const bc_record *record, const bc_field *field, size_t start,
                             size_t end) {
    return (token_walk){field->text, start, end, record->is_valid_utf8, 0, 0};
}

/* Returns the token if it is a printable ASCII character, and else 0. */
static uint8_t pass_token(token_walk *walk) {
    const uint8_t *token = walk->text + walk->at;
    size_t length = measure_token(token, walk->end - walk->at, walk->is_utf8);
    bool is_ascii = length == 1 && bc_is_printable(token[0]);
    walk->at += length;
    walk->ascii_count += is_ascii;
    walk->other_count += !is_ascii;
    return is_ascii ? token[0] : 0;
}

/* The label can be at any place that has enough bytes before it and not too many ASCII characters,
 * since each of those is one position however the rest is counted. */
static void search_for_label(const bc_record *record, bc_coded_place *place,
                             bc_label_test *is_label) {
    for (token_walk walk = start_walk(record, place->field, place->start, place->end);
         walk.at < walk.end && walk.ascii_count <= place->position; pass_token(&walk)) {
        if (walk.at - place->start >= place->position && is_label(walk.text + walk.at)) {
            place->at = walk.at;
            place->missing = 0;
            return;
        }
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

static void add_fill(bc_buffer *out, size_t count) {
    for (; count > 0; count--) {
        bc_buffer_add_byte(out, BC_CODED_FILL);
    }
}

bool bc_keep_label_in_place(const bc_record *record, const bc_field *field, bc_buffer *out,
                            size_t start, bool is_utf8) {
    const bc_coded_span *span = &record->before_label;
    if (out->failed ||
        fills_positions(out->bytes + start, out->size - start, span->positions, is_utf8)) {
        return false;
    }
    token_walk walk = start_walk(record, field, span->start, span->end);
    token_walk all = walk;
    while (all.at < all.end) {
        pass_token(&all);
    }
    size_t spare = span->positions - bc_least(all.ascii_count, span->positions);
    out->size = start;
    while (walk.at < walk.end) {
        uint8_t ascii = pass_token(&walk);
        if (ascii != 0) {
            bc_buffer_add_byte(out, ascii);
            continue;
        }
        /* An even share: none for a mark, and two for a letter that was counted in bytes. */
        size_t later_count = all.other_count - bc_least(walk.other_count, all.other_count);
        size_t share = spare / (later_count + 1);
        add_fill(out, share);
        spare -= share;
    }
    add_fill(out, spare);
    return true;
}
