/* A set: one table of a standard, as a value. bibconv-gen writes the built-in ones as C, and
 * bibconv_registry_load() makes the same structs in memory. */
#ifndef BC_SET_H
#define BC_SET_H

#include "tables/marks.h"

/* In the order of bibconv_set_shape. */
typedef enum bc_set_shape {
    BC_SET_94,
    BC_SET_96,
    BC_SET_MULTIBYTE, /* three bytes a character */
    BC_SET_CONTROLS,  /* 80..9F */
    BC_SET_128        /* 80..FF, the upper half of a code page */
} bc_set_shape;

/* How a character is related to what an encoder may write for it. */
typedef enum bc_mapping_kind {
    BC_MAPS_EXACT,    /* a code that decodes to this character */
    BC_MAPS_ACCEPTED, /* a code that decodes to an equivalent */
    BC_MAPS_ALONE,    /* the code of a mark that is this character when SPACE follows */
    BC_MAPS_SIMILAR,  /* a code for transliteration */
    BC_MAPS_PART,     /* a code point of its canonical decomposition, one step deep */
    BC_MAPS_STAND_IN  /* a code point for transliteration */
} bc_mapping_kind;

typedef struct bc_chart_row {
    uint32_t code;       /* in the range of the shape; of three bytes, the first is highest */
    uint32_t code_point; /* 0 for a control that Unicode lacks */
    uint32_t name;       /* an offset in bc_chart.names */
    bool is_mark;
    bool decode_only;
} bc_chart_row;

/* A character that a code is written for, although the code does not decode to it. */
typedef struct bc_fallback {
    uint32_t code_point;
    uint32_t code;
    bc_mapping_kind kind;
} bc_fallback;

/* A set as its spec gives it: what charts show, and what an encoder's tables are built from. */
typedef struct bc_chart {
    const bc_chart_row *rows; /* in order of code */
    size_t row_count;
    const char *names; /* each ends with NUL, and the first is empty */
    size_t names_size;
    const bc_fallback *fallbacks;
    size_t fallback_count;
} bc_chart;

/* A character that stands for two others. */
typedef struct bc_composition {
    uint32_t first, second, composed;
} bc_composition;

enum {
    BC_HALF = 128,      /* codes in each half of the code table */
    BC_GRAPHICS = 96,   /* of which these are not controls */
    BC_PLANE_COUNT = 3, /* kernels write at most this much UTF-8 for a code */
    BC_CELL_SIZE_SHIFT = 24
};

enum {
    BC_MARK_RUN = 32,  /* the most codes that a kernel can take for marks */
    BC_FEW_MARKS = 16, /* and the most that one shuffle looks up */
    BC_PACKED_BLOCKS = 16,
    BC_LEAD_OF_ASCII = 1,  /* in bc_planes.block_leads: the code itself is the character */
    BC_STACKS_ABOVE = 0x80 /* in bc_planes.stacking */
};

/* A table by code, in two forms. In `steps`, each entry is XOR the one 16 before it, for AVX2. */
typedef struct bc_plane {
    uint8_t entries[BC_HALF];
    uint8_t steps[BC_HALF];
} bc_plane;

/* A single-byte set for the decoding kernels. A code that they must leave alone has zeros. */
typedef struct bc_planes {
    _Alignas(64) uint8_t classes[2 * BC_HALF]; /* by byte, for the set in either half */
    uint8_t class_steps[BC_HALF];              /* of the right half */
    bc_plane utf8[BC_PLANE_COUNT];             /* the first, second and third byte */

    /* Two bytes of UTF-8 from one lookup. A set's characters lie in a few runs of 16 code points.
     * An entry has the number of the block, from 1, and in its low four bits the place there. */
    bc_plane packed;
    uint8_t block_leads[BC_PACKED_BLOCKS];   /* the first byte */
    uint8_t block_changes[BC_PACKED_BLOCKS]; /* the second byte is the entry plus this */

    /* For each mark above: BC_STACKS_ABOVE, and the `first` or the `second` of its bc_stacking. The
     * run of marks is moved to the end of the table. */
    uint8_t stacking[2][BC_MARK_RUN];

    /* A bit for each code whose character NFC may change or join to the one before. The low four
     * bits of the code choose the byte, and the others the bit. */
    uint8_t unstable[16];

    uint8_t first_mark, mark_run; /* the codes that are marks, so that one comparison finds them */
    uint8_t left_shape, right_shape; /* its bits of decode_shape.h, in either half */
    bool is_stable;                  /* it has no marks, and any text of its characters is in NFC */
} bc_planes;

/* A value is a code point, this plus an index in `marks`, or 0 for an unassigned code. */
#define BC_MARK_VALUE 0x80000000U

typedef struct bc_set {
    const char *name;
    const char *title;
    const char *const *aliases; /* ends with NULL */
    const char *unimarc;        /* its two digits in 100$a, or "" */
    bc_set_shape shape;
    bool is_ascii;
    bool is_loaded;        /* it comes from a user's spec */
    const bc_chart *chart; /* NULL in a standalone engine */

    /* Pages of BC_HALF values, by the last byte of a code. A single-byte set has one. A multibyte
     * set has an empty one, and one for each first two bytes that it uses. */
    const uint32_t *values;
    size_t value_page_count;
    const uint16_t *value_pages; /* by bc_value_page_key(); NULL unless it is multibyte */
    const bc_mark *marks;
    size_t mark_count;

    /* NULL for controls and multibyte sets. A cell is the UTF-8 of a code, first byte lowest, with
     * its size at BC_CELL_SIZE_SHIFT; it is 0 if the code needs the general path. */
    const bc_planes *planes;
    const uint32_t *cells;

    const bc_composition *compositions; /* of a code page: two codes that decode as one character */
    size_t composition_count;
} bc_set;

BC_DATA const bc_set bc_no_set; /* stands in an empty slot */

enum {
    BC_VALUE_PAGE_KEYS = BC_GRAPHICS * BC_HALF
};

BC_INLINE size_t bc_value_page_key(uint32_t first_byte, uint32_t second_byte) {
    return (first_byte - ' ') * BC_HALF + second_byte;
}

/* A three-byte `code` comes without the high bits of the right half. */
BC_INLINE size_t bc_value_index(const bc_set *set, uint32_t code) {
    size_t page = set->value_pages != NULL
                      ? set->value_pages[bc_value_page_key(code >> 16, code >> 8 & 0xFF)]
                      : 0;
    return page * BC_HALF + code % BC_HALF;
}

BC_INLINE uint32_t bc_set_value(const bc_set *set, uint32_t code) {
    return set->values[bc_value_index(set, code)];
}

BC_INLINE const bc_mark *bc_value_mark(const bc_set *set, uint32_t value) {
    return (value & BC_MARK_VALUE) != 0 ? &set->marks[value & ~BC_MARK_VALUE] : NULL;
}

#endif
