#include "text/encoder_scan.h"

enum {
    MOST_UNITS = 12 /* a longer letter is left to the general path */
};

static uint8_t *shift_for_letter(bc_letter_scan *scan, bc_cursor at, uint8_t place) {
    if (scan->shifted_at != at.in) {
        scan->shifted_at = at.in;
        scan->shifted_from = scan->encoder->shifted_in;
    }
    return bc_put_shift(scan->encoder, at.out, place);
}

BC_FUNCTION uint8_t *bc_scan_shift(bc_letter_scan *scan, bc_cursor at, uint32_t letter) {
    if ((uint8_t)letter == *at.in && bc_stays_in_set(scan->encoder, *at.in)) {
        return at.out;
    }
    return shift_for_letter(scan, at, letter >> BC_LETTER_PLACE_SHIFT & BC_LETTER_PLACE_MASK);
}

/* The units of the character at `*in`, which it passes. They are zero if it has none. */
static bc_units read_character_units(const bc_unit_map *map, const uint8_t **in,
                                     const uint8_t *end) {
    const uint8_t *at = *in;
    size_t size = at == end ? 1 : *at < 0x80 ? 1 : *at < 0xE0 ? 2 : 3;
    if ((size_t)(end - at) < size) {
        return (bc_units){{0}, {0}};
    }
    *in += size;
    if (size == 1) {
        return (bc_units){{map->ascii->codes[*at]}, {map->ascii->classes[*at]}};
    }
    if (*at < 0xC0 || *at >= 0xF0 || (at[1] & 0xC0) != 0x80 || (at[size - 1] & 0xC0) != 0x80) {
        return (bc_units){{0}, {0}};
    }
    return map->pages[map->page_index[bc_page_of(at, size == 3)]][at[size - 1] & 0x3F];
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
        if (class == BC_CLASS_COMPOSES && (joined = bc_find_joined(map, start, next)) != NULL) {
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

BC_FUNCTION bc_cursor bc_scan_marks(bc_letter_scan *scan, bc_cursor start, const uint8_t *stop) {
    bc_encoder *encoder = scan->encoder;
    if (scan->shifted_at == start.in) {
        encoder->shifted_in = scan->shifted_from;
    }
    if (stop == scan->end || !bc_units_apply(encoder)) {
        return start;
    }
    scanned_letter letter;
    const uint8_t *end =
        read_scanned_letter(encoder->encoding.tables->units, start.in, scan->end, &letter);
    if (end <= stop) {
        return start;
    }
    if (letter.mark_count != 0) {
        bc_arrange_units(letter.codes, letter.classes, letter.mark_count, BC_ENCODING,
                         BC_CLASS_ABOVE);
    }
    bc_cursor at = start;
    for (size_t i = 0; i < letter.count; i++) {
        bool in_g2 = encoder->shifted_in == BC_PLACE_G2;
        if ((letter.classes[i] & (in_g2 ? BC_CLASS_G1 : BC_CLASS_G2)) != 0) {
            at.out = shift_for_letter(scan, at, in_g2 ? BC_PLACE_G1 : BC_PLACE_G2);
        }
        *at.out++ = letter.codes[i];
    }
    return (bc_cursor){end, at.out};
}
