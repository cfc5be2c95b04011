#include "codec/encoder_inserts.h"

#include "codec/letter_scan.h"
#include "tables/combining_class.h"

/* The entry of the character at `at`, and its size. */
BC_INLINE uint32_t find_letter(const bc_letter_map *map, const uint8_t *at, const uint8_t *end,
                               size_t *size) {
    *size = bc_short_character_size(at, end);
    uint32_t letter = 0;
    if (*size == 1) {
        letter = map->pages[BC_ASCII_PAGE + *at / BC_PAGE_SIZE][*at % BC_PAGE_SIZE];
    } else if (*size != 0) {
        letter = map->pages[map->page_index[bc_letter_page(at, *size == 3)]]
                           [at[*size - 1] % BC_PAGE_SIZE];
    }
    return letter;
}

/* Whether nothing but plain marks comes before the next letter. */
static bool reaches_letter(const bc_letter_map *map, const uint8_t *at, const uint8_t *end) {
    size_t size = 0;
    uint32_t letter = 0;
    do {
        at += size;
        letter = find_letter(map, at, end, &size);
    } while (letter != 0 && letter >> BC_LETTER_SIZE_SHIFT == 0);
    return letter != 0;
}

/* Encodes a short run in another set, such as ESC ( S 32 ESC ( B for a curly quote. The escape back
 * is owed to the first letter after the run, which the kernel will write. So that letter must be
 * sure to stay in G0, as it is if nothing but plain marks follows it. */
static size_t write_inline_escapes(bc_encoder *encoder, const uint8_t *in, const uint8_t *end,
                                   uint8_t *codes, size_t *count) {
    const bc_letter_map *letters = &encoder->encoding.encoder_tables->letters;
    bc_letter_scan scan = {.encoder = encoder, .out = codes, .place = BC_PLACE_G0};
    size_t size = 0;
    for (size_t read = 0, taken = 0; taken <= BC_INSERT_CHARACTERS; read += size, taken++) {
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

/* Writes a reference for a base that no set has anything for. */
static size_t write_lone_reference(const bc_encoder *encoder, const uint8_t *in, size_t size,
                                   uint8_t *codes, size_t *count) {
    bool is_whole = bc_utf8_judge(in, size, &size) == BC_UTF8_WHOLE;
    uint32_t code_point = bc_utf8_value(in, size);
    if (!is_whole || code_point == BC_BYTE_ORDER_MARK ||
        bc_repertoire_mentions(encoder->repertoire, code_point) ||
        bc_combining_class(code_point) != 0 || bc_may_compose(encoder->repertoire, code_point)) {
        return 0;
    }
    *count = bc_spell_reference(code_point, codes);
    return size;
}

BC_FUNCTION size_t bc_find_encoding_insert(void *context, const uint8_t *in, size_t size,
                                           uint8_t *codes, size_t *count) {
    bc_encoder *encoder = context;
    size_t length = 0;
    if (find_letter(&encoder->encoding.encoder_tables->letters, in, in + size, &length) != 0) {
        return encoder->encoding.iso_2022 || encoder->keep_mark_order
                   ? 0
                   : write_inline_escapes(encoder, in, in + size, codes, count);
    }
    return length != 0 && encoder->references && bc_encoding_keeps_ascii(&encoder->encoding)
               ? write_lone_reference(encoder, in, length, codes, count)
               : 0;
}
