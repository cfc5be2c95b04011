#include "codec/letter_scan.h"

enum {
    MOST_UNITS = 12 /* a longer letter is left to the general path */
};

/* The units of the character at `*in`, which it passes. They are zero if it has none. */
static bc_units read_character_units(const bc_unit_map *map, const uint8_t **in,
                                     const uint8_t *end) {
    const uint8_t *at = *in;
    size_t size = bc_short_character_size(at, end);
    *in += size;
    if (size < 2) {
        return size == 0 ? (bc_units){{0}, {0}}
                         : (bc_units){{map->ascii->codes[*at]}, {map->ascii->classes[*at]}};
    }
    return map->pages[map->page_index[bc_unit_page(at[0], at[1])]][at[size - 1] & 0x3F];
}

typedef struct scanned_letter {
    uint8_t codes[MOST_UNITS];
    uint8_t classes[MOST_UNITS];
    size_t mark_count;
    size_t count;
} scanned_letter;

/* Reads a base, its marks and its trailers, and returns where they end. */
static const uint8_t *read_scanned_letter(const bc_unit_map *map, const uint8_t *start,
                                          const uint8_t *end, scanned_letter *letter) {
    const uint8_t *in = start;
    bc_units units = read_character_units(map, &in, end);
    if ((units.classes[0] & (BC_CLASS_MARK | BC_CLASS_KIND)) != BC_CLASS_BASE) {
        return start;
    }
    size_t count = 0;
    for (; count < sizeof units.codes && units.classes[count] != 0; count++) {
        letter->codes[count] = units.codes[count];
        letter->classes[count] = units.classes[count];
    }
    letter->mark_count = count - 1;
    while (count < MOST_UNITS) {
        const uint8_t *next = in;
        units = read_character_units(map, &next, end);
        uint8_t class = units.classes[0];
        const bc_joined_unit *joined = NULL;
        if (class == BC_CLASS_COMPOSES &&
            (joined = bc_find_joined(map, next, (size_t)(next - start))) != NULL) {
            letter->codes[0] = joined->code;
            letter->classes[0] = joined->class;
        } else if ((class & BC_CLASS_MARK) != 0 ? count == letter->mark_count + 1
                                                : (class & BC_CLASS_KIND) == BC_CLASS_TRAILER) {
            letter->mark_count += class >> 7;
            letter->codes[count] = units.codes[0];
            letter->classes[count++] = class;
        } else {
            break;
        }
        in = next;
    }
    letter->count = count;
    return in;
}

BC_FUNCTION bc_cursor bc_scan_marks(bc_encoder *encoder, bc_cursor start, const uint8_t *stop,
                                    const uint8_t *end) {
    if (stop == end || !bc_units_apply(encoder)) {
        return start;
    }
    scanned_letter letter = {.count = 0};
    const uint8_t *next =
        read_scanned_letter(&encoder->encoding.encoder_tables->units, start.in, end, &letter);
    if (next <= stop) {
        return start;
    }
    if (letter.mark_count != 0) {
        bc_arrange_units(letter.codes, letter.classes, letter.mark_count, BC_ENCODING,
                         bc_mark_order_of(encoder->encoding.rules, BC_ENCODING, false));
    }
    uint8_t *out = start.out;
    for (size_t i = 0; i < letter.count; i++) {
        bool in_g2 = encoder->shifted_in == BC_PLACE_G2;
        if ((letter.classes[i] & (in_g2 ? BC_CLASS_G1 : BC_CLASS_G2)) != 0) {
            *out++ = BC_ESCAPE;
            *out++ = in_g2 ? BC_G1_TO_RIGHT : BC_G2_TO_RIGHT;
            encoder->shifted_in = in_g2 ? BC_PLACE_G1 : BC_PLACE_G2;
        }
        *out++ = letter.codes[i];
    }
    return (bc_cursor){next, out};
}
