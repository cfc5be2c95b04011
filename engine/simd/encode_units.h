/* Reading the units of a letter from UTF-8, one character at a time. The encoder's scanner and its
 * kernel both do so for a letter that their quicker ways do not cover. */
#ifndef BC_ENCODE_UNITS_H
#define BC_ENCODE_UNITS_H

#include "tables/encoder_tables.h"

enum {
    BC_MAX_LETTER_UNITS = 12 /* a longer letter is left to the general path */
};

/* A base, its marks and its trailers, in Unicode's order. */
typedef struct bc_letter_units {
    uint8_t codes[BC_MAX_LETTER_UNITS];
    uint8_t classes[BC_MAX_LETTER_UNITS];
    size_t mark_count;
    size_t count;
} bc_letter_units;

/* The size of the character at `at` if it has the form of one of up to three bytes; else 0. */
BC_INLINE size_t bc_short_character_size(const uint8_t *at, const uint8_t *end) {
    size_t size = at == end || *at < 0x80 ? 1 : *at < 0xE0 ? 2 : 3;
    if ((size_t)(end - at) < size) {
        return 0;
    }
    return size == 1 || (*at >= 0xC0 && *at < 0xF0 && (at[1] & 0xC0) == 0x80 &&
                         (at[size - 1] & 0xC0) == 0x80)
               ? size
               : 0;
}

/* The units of the character at `*in`, which it passes. They are zero if it has none. */
static inline bc_units bc_read_units(const bc_unit_map *map, const uint8_t **in,
                                     const uint8_t *end) {
    const uint8_t *at = *in;
    size_t size = bc_short_character_size(at, end);
    *in += size;
    if (size < 2) {
        return size == 0 ? (bc_units){{0}, {0}}
                         : (bc_units){.codes = {map->ascii->codes[*at]},
                                      .classes = {map->ascii->classes[*at]}};
    }
    size_t page = map->page_index[bc_unit_page(at[0], at[size - 2])];
    return map->units[map->unit_indexes[page][at[size - 1] % BC_PAGE_SIZE]];
}

/* Returns where the letter ends, or as much of it as has units. That is `start` if no base is
 * there. */
static inline const uint8_t *bc_read_letter_units(const bc_unit_map *map, const uint8_t *start,
                                                  const uint8_t *end, bc_letter_units *letter) {
    const uint8_t *in = start;
    bc_units units = bc_read_units(map, &in, end);
    if ((units.classes[0] & (BC_CLASS_MARK | BC_CLASS_KIND)) != BC_CLASS_BASE) {
        return start;
    }
    size_t count = 0;
    for (; count < BC_MAX_PIECES && units.classes[count] != 0; count++) {
        letter->codes[count] = units.codes[count];
        letter->classes[count] = units.classes[count];
    }
    letter->mark_count = count - 1;
    while (count < BC_MAX_LETTER_UNITS) {
        const uint8_t *next = in;
        units = bc_read_units(map, &next, end);
        bool on_g2 =
            (units.classes[0] & BC_CLASS_MARK) != 0 && (letter->classes[0] & BC_CLASS_G2) != 0;
        uint8_t class = on_g2 ? units.classes[BC_ON_G2] : units.classes[0];
        const bc_joined_unit *joined = NULL;
        if (class == BC_CLASS_COMPOSES &&
            (joined = bc_find_joined(map, next, (size_t)(next - start))) != NULL) {
            letter->codes[0] = joined->code;
            letter->classes[0] = joined->class;
        } else if ((class & BC_CLASS_MARK) != 0 ? count == letter->mark_count + 1
                                                : (class & BC_CLASS_KIND) == BC_CLASS_TRAILER) {
            letter->mark_count += class >> 7;
            letter->codes[count] = on_g2 ? units.codes[BC_ON_G2] : units.codes[0];
            letter->classes[count++] = class;
        } else {
            break;
        }
        in = next;
    }
    letter->count = count;
    return in;
}

#endif
