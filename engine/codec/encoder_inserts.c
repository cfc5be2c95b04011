#include "codec/encoder_inserts.h"

#include "codec/encoder_scan.h"

/* The entry of the character at `at`, and its size. */
static uint32_t find_letter(const bc_letter_map *map, const uint8_t *at, const uint8_t *end,
                            size_t *size) {
    *size = bc_short_character_size(at, end);
    uint32_t letter = 0;
    if (*size == 1) {
        letter = map->pages[1 + *at / 64][*at % 64];
    } else if (*size != 0 && bc_page_of(at, *size == 3) < map->page_index_size) {
        letter = map->pages[map->page_index[bc_page_of(at, *size == 3)]][at[*size - 1] % 64];
    }
    return letter;
}

/* Whether nothing but plain marks comes before the next letter. */
static bool reaches_letter(const bc_letter_map *map, const uint8_t *at, const uint8_t *end) {
    size_t size = 0;
    uint32_t letter = find_letter(map, at, end, &size);
    while (letter != 0 && letter >> BC_LETTER_SIZE_SHIFT == 0) {
        at += size;
        letter = find_letter(map, at, end, &size);
    }
    return letter != 0;
}

/* A few letters of a called set, up to the letter that brings G0 back. That one is left to the
 * kernel, so it must not be able to change: only plain marks follow it. */
static size_t write_excursion(bc_encoder *encoder, const uint8_t *in, const uint8_t *end,
                              uint8_t *codes, size_t *count) {
    const bc_letter_map *letters = encoder->encoding.tables->letters;
    bc_letter_scan scan = {.encoder = encoder, .out = codes, .place = BC_PLACE_G0};
    size_t size = 0;
    for (size_t read = 0, taken = 0; taken <= BC_GUESTS_AT_ONCE; read += size, taken++) {
        uint32_t letter = find_letter(letters, in + read, end, &size);
        unsigned place = bc_letter_place(letter);
        /* Multibyte text comes in long runs, which are the scanner's. */
        if (letter >> BC_LETTER_SIZE_SHIFT == 0 ||
            (place >= BC_PLACE_CALLS && encoder->routes[place].kept == NULL)) {
            return 0;
        }
        bc_put_letter(&scan, in + read, letter, size == 1, true);
        if (scan.place == BC_PLACE_G0) {
            *count = (size_t)(scan.out - codes) - (letter >> BC_LETTER_SIZE_SHIFT);
            /* A kernel has room for three codes a byte. */
            return *count <= 3 * read && reaches_letter(letters, in + read + size, end) ? read : 0;
        }
    }
    return 0;
}

/* A base that no set has anything for. */
static size_t write_lone_reference(const uint8_t *in, size_t size, uint8_t *codes, size_t *count) {
    bc_utf8_token token = bc_scan_utf8(in, size);
    uint32_t code_point = bc_utf8_value(in, token.size);
    if (!token.valid || code_point == BC_BYTE_ORDER_MARK || bc_combining_class(code_point) != 0 ||
        bc_may_compose(code_point)) {
        return 0;
    }
    *count = bc_spell_reference(code_point, codes);
    return token.size;
}

BC_FUNCTION size_t bc_find_encoding_guests(void *context, const uint8_t *in, size_t size,
                                           uint8_t *codes, size_t *count) {
    bc_encoder *encoder = context;
    size_t length = 0;
    if (find_letter(encoder->encoding.tables->letters, in, in + size, &length) != 0) {
        return encoder->encoding.iso_2022 || encoder->keep_mark_order
                   ? 0
                   : write_excursion(encoder, in, in + size, codes, count);
    }
    return length != 0 && encoder->references && bc_encoding_keeps_ascii(&encoder->encoding) &&
                   !bc_repertoire_mentions(&encoder->repertoire, bc_utf8_value(in, length))
               ? write_lone_reference(in, size, codes, count)
               : 0;
}
