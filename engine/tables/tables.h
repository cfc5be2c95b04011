/* The layout of what bibconv-gen writes. */
#ifndef BC_TABLES_H
#define BC_TABLES_H

#include <string.h>

#include "simd/kernels.h"
#include "tables/registry.h"

/* ---- Sets ---- */

typedef struct bc_mark {
    uint32_t code_point;
    uint8_t combining_class;
    bc_stacking stacking[2]; /* by bc_direction */
    uint8_t opens;           /* a bit for each of bc_doubles whose left half this is */
    uint8_t closes;          /* likewise, one at most */
    const char *bases;       /* if not NULL, the only letters it may sit on, and then alone */
    uint32_t alone;          /* what it means before SPACE, if it has `bases` */
} bc_mark;

BC_INLINE bool bc_is_half(const bc_mark *mark) {
    return (mark->opens | mark->closes) != 0;
}

typedef struct bc_double {
    uint32_t whole, left, right;
} bc_double;

BC_DATA const bc_double bc_doubles[]; /* ends with zeros */

/* A value is a code point, this plus an index in `marks`, or 0 for nothing. */
#define BC_MARK_VALUE 0x80000000U

typedef struct bc_set_tables {
    /* 96 values, from 20 (80 for controls). A multibyte set has 128 for each first two bytes that
     * it uses, after 128 zeros, and `rows` says which are whose. */
    const uint32_t *values;
    const uint16_t *rows;
    const bc_mark *marks;
    const bc_planes *planes; /* of a single-byte set */
    const uint32_t *cells;   /* likewise: 128 of UTF-8, first byte lowest, with the size on top */
    bool is_ascii;
} bc_set_tables;

BC_DATA const bc_set bc_no_set; /* stands in an empty slot */

/* `code` is one byte or three, without the high bits of the right half. */
BC_INLINE uint32_t bc_set_value(const bc_set *set, uint32_t code) {
    const bc_set_tables *tables = set->tables;
    if (set->shape != BC_SET_MULTIBYTE) {
        return tables->values[code - (set->shape == BC_SET_CONTROLS ? 0x80 : 0x20)];
    }
    size_t row = tables->rows[((code >> 16) - 0x20) * 128 + (code >> 8 & 0xFF)];
    return tables->values[row * 128 + (code & 0xFF)];
}

BC_INLINE const bc_mark *bc_value_mark(const bc_set *set, uint32_t value) {
    return (value & BC_MARK_VALUE) != 0 ? &set->tables->marks[value & ~BC_MARK_VALUE] : NULL;
}

/* ---- Escapes ---- */

typedef enum bc_escape_kind {
    BC_ESCAPE_UNKNOWN,
    BC_ESCAPE_DESIGNATES, /* `set` to `slot` */
    BC_ESCAPE_DESIGNATES_CONTROLS,
    BC_ESCAPE_LOCKS_LEFT, /* `slot` into that half */
    BC_ESCAPE_LOCKS_RIGHT,
    BC_ESCAPE_IS_CONTROL /* the 7-bit form of one of 80..9F */
} bc_escape_kind;

typedef struct bc_escape {
    uint8_t kind;
    uint8_t slot;
    uint8_t size;
    bool starved; /* more input might have made it longer */
    const bc_set *set;
} bc_escape;

/* ---- Encodings ---- */

/* An encoder reaches each of its sets at a place. Lower places are preferred. */
enum {
    BC_PLACE_NONE,
    BC_PLACE_G0,
    BC_PLACE_G1,
    BC_PLACE_G2,
    BC_PLACE_G3,
    BC_PLACE_CONTROLS,
    BC_PLACE_CALLS /* and on, for bc_encoding_tables.calls */
};

/* A set that a MARC-8 style encoder can put in G0. */
typedef struct bc_call {
    const bc_set *set;
    char escape[8];
    char back[8]; /* from there to the initial set */
} bc_call;

/* A letter is up to three bytes to write, first byte lowest; above them the place that must be
 * shifted in, or 0; then whether it is one base that marks can simply be put before; on top how
 * many bytes. A mark has no size, and its class for a second byte. What is neither is 0. */
enum {
    BC_LETTER_PLACE_SHIFT = 24,
    BC_LETTER_PLACE_MASK = 0x1F,
    BC_LETTER_IS_BARE = 1 << 29,
    BC_LETTER_SIZE_SHIFT = 30,
    BC_PLACES = BC_LETTER_PLACE_MASK + 1
};

enum {
    /* Letters lie in pages of 64 that differ only in their last byte. Those of two bytes and of
     * three are numbered apart, so that an overlong form finds an empty page. */
    BC_TWO_BYTE_PAGES = 32,
    BC_PAGES = BC_TWO_BYTE_PAGES + 1024
};

BC_INLINE size_t bc_page_of(const uint8_t *character, bool three_bytes) {
    return three_bytes ? BC_TWO_BYTE_PAGES + ((character[0] & 0x0FU) << 6 | (character[1] & 0x3FU))
                       : character[0] & 0x1FU;
}

typedef struct bc_letter_map {
    const uint32_t (*pages)[64]; /* an empty one, two of ASCII, and the rest */
    const uint16_t *page_index;  /* by bc_page_of() */
    size_t page_index_size;
} bc_letter_map;

struct bc_scan;
struct bc_encoder;

typedef struct bc_encoding_tables {
    bc_escape (*scan_escape)(const uint8_t *in, size_t size);
    void (*scan_text)(struct bc_scan *scan);
    const bc_call *calls;
    size_t call_count;
    /* The fast paths of an encoder: NULL if composed at run time, and only for `seven_bit` as here.
     */
    void (*scan)(struct bc_encoder *encoder, bc_span *span, bool last);
    const bc_letter_map *letters;
    const bc_unit_map *units;
    bool seven_bit;
} bc_encoding_tables;

/* What an encoding that is composed at run time starts from. */
BC_DATA const bc_encoding bc_composed_encoding;

/* ---- Characters, for encoding ---- */

/* Each character has a run of ways, in this order. */
typedef enum bc_way_kind {
    BC_WAY_EXACT,    /* set << 21 and a code of 7-bit bytes, which decodes to this character */
    BC_WAY_ACCEPTED, /* the same, decoding to an equivalent */
    BC_WAY_ALONE,    /* the same, of a mark that is this character when SPACE follows */
    BC_WAY_PART,     /* a code point of its canonical decomposition, one step deep */
    BC_WAY_SIMILAR,  /* as EXACT, for transliteration */
    BC_WAY_STAND_IN  /* a code point, for transliteration */
} bc_way_kind;

#define BC_WAY_LAST 0x80000000U
enum {
    BC_WAY_KIND_SHIFT = 28,
    BC_WAY_SET_SHIFT = 21
};

typedef struct bc_way_page {
    uint32_t start;       /* in bc_ways */
    uint16_t offsets[64]; /* from `start`, plus one; 0 for a character with no ways */
} bc_way_page;

BC_DATA const uint32_t bc_ways[];
BC_DATA const bc_way_page bc_way_pages[];
BC_DATA const uint16_t bc_way_page_index[]; /* by code point / 64 */
BC_DATA const size_t bc_way_page_index_size;

/* The members of sets that are canonically two characters, in order of those. */
typedef struct bc_composition {
    uint32_t first, second, composed;
} bc_composition;

BC_DATA const bc_composition bc_compositions[];
BC_DATA const size_t bc_composition_count;

/* Each is a first code point << 8 and the combining class from there on. In order, from 0. */
BC_DATA const uint32_t bc_class_ranges[];
BC_DATA const size_t bc_class_range_count;

/* ---- UTF-8 ---- */

typedef struct bc_utf8_token {
    uint8_t size; /* of the character, or of as much as could have begun one */
    bool valid;
    bool starved;
} bc_utf8_token;

BC_FUNCTION bc_utf8_token bc_scan_utf8(const uint8_t *in, size_t size);

#endif
