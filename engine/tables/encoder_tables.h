/* All that an encoder looks characters up in: the repertoire for its general path, letters for its
 * scanner and units for its kernels. bc_build_encoder_tables() makes them from the sets. */
#ifndef BC_ENCODER_TABLES_H
#define BC_ENCODER_TABLES_H

#include "tables/repertoire.h"

/* ---- Letters, for the scanner ---- */

/* A letter is one word, which the scanner stores as it is and then steps over by its size.
 *
 *     bits 0..23   up to three bytes to write, the first lowest: E2 65 for é in MARC-8
 *     bits 24..28  the place that must be shifted in, or 0
 *     bit  29      it is one base, so that a mark can simply be put before it
 *     bits 30..31  how many bytes
 *
 * A mark has no size, and its class for a second byte. What is neither is 0. */
enum {
    BC_LETTER_BYTES = 0xFFFFFF,
    BC_LETTER_PLACE_SHIFT = 24,
    BC_LETTER_IS_BARE = 1 << 29,
    BC_LETTER_SIZE_SHIFT = 30
};

enum {
    /* The pages of two-byte and of three-byte UTF-8 are numbered apart, so that an overlong form
     * finds an empty one. */
    BC_TWO_BYTE_PAGES = 0x800 / BC_PAGE_SIZE,
    BC_LETTER_PAGES = BC_TWO_BYTE_PAGES + 0x10000 / BC_PAGE_SIZE,
    BC_ASCII_PAGE = 1 /* and the next. Page 0 is empty. */
};

BC_INLINE size_t bc_letter_page(const uint8_t *character, bool three_bytes) {
    return three_bytes ? BC_TWO_BYTE_PAGES + ((character[0] & 0x0FU) << 6 | (character[1] & 0x3FU))
                       : character[0] & 0x1FU;
}

typedef struct bc_letter_map {
    const uint16_t *page_index; /* by bc_letter_page() */
    const uint32_t (*pages)[BC_PAGE_SIZE];
    size_t page_count;
    bool shifts; /* some letter needs another set shifted in */
} bc_letter_map;

/* ---- Units, for the kernels ---- */

/* The units of one character in Unicode's order. Unused ones are zero. */
typedef struct bc_units {
    uint8_t codes[BC_MAX_PIECES];
    uint8_t classes[BC_MAX_PIECES];
} bc_units;

enum {
    BC_WINDOW_SIZE = 128,
    BC_MAX_WINDOWS = 3,
    BC_UNIT_PAGES = 256,   /* see bc_unit_page() */
    BC_UNITS_END = 0x3000, /* the first character that has no such page */
    /* An ordered letter is a character's codes with the marks already first, the first lowest. Its
     * top byte is the class of the first of them, and this far up how many more there are. */
    BC_ORDERED_MARKS_SHIFT = 2
};

/* A run of characters of one unit each, dense enough in real text to be looked up by vector. */
typedef struct bc_window {
    _Alignas(64) uint8_t codes[BC_WINDOW_SIZE];
    uint8_t classes[BC_WINDOW_SIZE];
} bc_window;

/* A letter and a mark that a set holds as one, such as o and U+031B in MARC-8. `bytes` is their
 * UTF-8, with the last byte lowest. */
typedef struct bc_joined_unit {
    uint32_t bytes;
    uint8_t code;
    uint8_t class;
} bc_joined_unit;

/* What an encoding holds in G0, G1 and G2. */
typedef struct bc_unit_map {
    const bc_window *ascii;   /* `windows` follow it */
    bool keeps_ascii;         /* and each of its letters is a plain base */
    uint8_t ampersand_class;  /* the window says BC_CLASS_NONE, in case it begins a reference */
    uint8_t window_counts[2]; /* those worth it where a lookup is dear, and where it is cheap */
    uint8_t window_leads[BC_MAX_WINDOWS]; /* the even one of a window's two lead bytes */
    const bc_window *windows;
    const uint8_t *page_index; /* by bc_unit_page(); page 0 is empty */
    const bc_units (*pages)[BC_PAGE_SIZE];
    const uint32_t (*ordered)[BC_PAGE_SIZE]; /* likewise; 0 if its units need different shifts */
    size_t page_count;
    const bc_joined_unit *joined;
    const uint8_t *first_joined; /* where to start looking, by the letter's last byte & 7F */
    size_t joined_count;
} bc_unit_map;

/* The one unit for a letter and a mark, whose `size` bytes end at `end`; or NULL. */
BC_INLINE const bc_joined_unit *bc_find_joined(const bc_unit_map *map, const uint8_t *end,
                                               size_t size) {
    if (size != 3 && size != 4) {
        return NULL;
    }
    uint32_t bytes = (uint32_t)(size == 4 ? end[-4] : 0) << 24 |
                     (uint32_t)(end[-3] << 16 | end[-2] << 8 | end[-1]);
    for (size_t i = map->first_joined[end[-3] & 0x7F]; i < map->joined_count; i++) {
        if (map->joined[i].bytes == bytes) {
            return &map->joined[i];
        }
    }
    return NULL;
}

/* Kernels know the pages below BC_UNITS_END, so that a byte can number them. An overlong form has a
 * page of its own, which is empty. */
BC_INLINE uint8_t bc_unit_page(uint8_t lead, uint8_t second) {
    return (uint8_t)(lead < 0xE0   ? lead & 0x1F
                     : lead < 0xE3 ? (lead - 0xDF) << 6 | (second & 0x3F)
                                   : 0);
}

typedef struct bc_encoder_tables {
    bc_repertoire repertoire;
    bc_letter_map letters;
    bc_unit_map units;
} bc_encoder_tables;

#endif
