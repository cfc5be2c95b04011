/* All that an encoder looks characters up in: the repertoire for its general path, letters for its
 * scanner and units for its kernels. bc_build_encoder_tables() makes them from the sets. */
#ifndef BC_ENCODER_TABLES_H
#define BC_ENCODER_TABLES_H

#include "tables/encoder_shape.h"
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
    /* A mark has a second unit at this index, for a base in G2. That set may have the mark too. */
    BC_ON_G2 = BC_MAX_PIECES - 1
};

/* An ordered entry is what a kernel needs for most characters, in one word. It is 0 for the rest.
 *
 *                  bits 0..23                                    bits 24..31
 *     a letter     its codes, marks first, ending in bits 16..23 its slot's bit, and a flag below
 *     a mark       its code, its class and its code on G2        the slot's bit of that last */
enum {
    BC_ORDERED_CLASS_SHIFT = 24,
    BC_ORDERED_LETTER = 1 << 24,  /* with one mark at most */
    BC_ORDERED_STACKED = 2 << 24, /* with two, which is wrong if their order is to be kept */
    BC_ORDERED_MARK = 4 << 24,
    BC_ORDERED_COMPOSES = 8 << 24 /* all there is for a mark of BC_CLASS_COMPOSES */
};

enum {
    BC_UNITS_END = 0x3000,   /* the first character that has no units */
    BC_UNIT_PAGES = 5 * 0x40 /* see bc_unit_page() */
};

enum {
    BC_ROW_SIZE = 16,
    BC_NARROW_WINDOW = 6 * BC_ROW_SIZE,
    BC_WIDE_WINDOW = 12 * BC_ROW_SIZE,
    BC_OTHER_POINT = 0x80
};

/* A table for lookups by vector. A shuffle of AVX2 reads one row, so it also has each row as its
 * difference, by XOR, from the row before. That starts afresh at BC_NARROW_WINDOW. */
typedef struct bc_row_table {
    _Alignas(64) uint8_t entries[BC_WIDE_WINDOW];
    uint8_t steps[BC_WIDE_WINDOW];
} bc_row_table;

/* A range of two-byte characters that holds an alphabet. Its table has a code for each, as
 * bc_window_kind describes, or 0 for one that is looked up alone. The last entry is always 0. */
typedef struct bc_window {
    bc_row_table table;
    /* By the low four bits of a lead byte: that byte if it is the window's, and what to add to the
     * next byte to make an index. */
    uint8_t leads[BC_ROW_SIZE];
    uint8_t offsets[BC_ROW_SIZE];
    /* For BC_WINDOW_POINTED: the codes of the points in the other slot, whose entries are
     * BC_OTHER_POINT and on. No graphic code is so low. */
    uint8_t other_points[BC_ROW_SIZE];
    uint8_t slot;           /* the class bit of its codes in the right half */
    uint8_t accent;         /* a code, for BC_WINDOW_ACCENTED */
    uint8_t accent_utf8[2]; /* the mark that has that code, or bytes that UTF-8 never has */
    uint16_t start;         /* a code point */
} bc_window;

/* The units of ASCII, one each. The ampersand has none, in case it begins a reference. */
typedef struct bc_ascii_units {
    uint8_t codes[BC_HALF];
    uint8_t classes[BC_HALF];
} bc_ascii_units;

/* A letter and a mark that a set holds as one, such as o and U+031B in MARC-8. `bytes` is their
 * UTF-8, with the last byte lowest. */
typedef struct bc_joined_unit {
    uint32_t bytes;
    uint8_t code;
    uint8_t class;
} bc_joined_unit;

/* What an encoding holds in G0, G1 and G2. */
typedef struct bc_unit_map {
    bc_encoder_shape shape;
    bool keeps_ascii; /* and each of its letters is a plain base */
    uint8_t ampersand_code, ampersand_class;
    uint8_t ascii_slot; /* the class bit of those of `printable` that are in the right half */
    const bc_ascii_units *ascii;
    const bc_row_table *printable; /* the codes from SPACE on; NULL if it keeps ASCII */
    const bc_window *window;       /* NULL if the shape has none */
    const uint8_t *code_classes;   /* by bc_code_index() */
    const uint8_t *page_index;     /* by bc_unit_page(); page 0 is empty */
    const uint32_t (*ordered)[BC_PAGE_SIZE];
    const uint16_t (*unit_indexes)[BC_PAGE_SIZE]; /* into `units`, since most of a page is empty */
    size_t page_count;
    const bc_units *units; /* the first is empty */
    size_t unit_count;
    const bc_joined_unit *joined;
    const uint8_t *first_joined; /* where to start looking, by the letter's last byte & 7F */
    size_t joined_count;
} bc_unit_map;

/* Whether a kernel has to shift the right half. It knows no other shift. */
BC_INLINE bool bc_shifts_to_g2(const bc_encoding *encoding) {
    return bc_initial_place(encoding) == BC_PLACE_G1 && encoding->slots[2] != NULL;
}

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

enum {
    BC_CODE_INDEXES = 2 * 0x100
};

/* Numbers the codes of G2 apart from the others. Only the slot's bit of `class` counts, and
 * it makes no difference to a code of the left half. */
BC_INLINE size_t bc_code_index(uint8_t code, uint8_t class) {
    return code + (size_t)(class & BC_CLASS_G2) * (0x100 / BC_CLASS_G2);
}

/* Numbers the page of a character of two or three bytes, by its lead and its last byte but one.
 * Overlong forms have pages of their own, and all from BC_UNITS_END share some. Those are empty. */
BC_INLINE size_t bc_unit_page(size_t lead, size_t last_but_one) {
#define FOUR(offset) offset, offset, offset, offset
#define SIXTEEN(offset) FOUR(offset), FOUR(offset), FOUR(offset), FOUR(offset)
    static const int16_t offsets[0x40] = {SIXTEEN(-0xC0), SIXTEEN(-0xC0), -0x40,      0,
                                          0x40,           0x80,           FOUR(0x80), FOUR(0x80),
                                          FOUR(0x80),     SIXTEEN(0x80)};
#undef SIXTEEN
#undef FOUR
    return (size_t)offsets[lead - 0xC0] + last_but_one;
}

typedef struct bc_encoder_tables {
    bc_repertoire repertoire;
    bc_letter_map letters;
    bc_unit_map units;
} bc_encoder_tables;

#endif
