/* What the spec files say, once they are parsed and checked. The later passes read only this. */
#ifndef COMPILER_MODEL_H
#define COMPILER_MODEL_H

#include "tables/encoding.h"

/* The check pass enforces these. Some size the engine's tables, and the rest bound its work. The
 * first three do not count what is imported from the standard specs. */
enum {
    MODEL_MAX_SETS = 120,
    MODEL_MAX_ENCODINGS = 120,
    MODEL_MAX_ROWS = 40000,       /* over all sets */
    MODEL_MAX_COMPOSITIONS = 256, /* in one set */
    MODEL_MAX_CALLS = 24,         /* in one encoding */
    MODEL_MAX_CODES = 512,        /* in one encoding */
    MODEL_MAX_FINAL = 2, /* bytes in the end of an escape: one of 21..2F at most, one of 30..7E */
    MODEL_MAX_PAIR_RULES = 8
};

typedef struct source source;

typedef struct location {
    const source *file;
    size_t offset;
    size_t length;
} location;

typedef struct code_points {
    uint32_t *items;
    size_t count;
} code_points;

typedef struct names {
    const char **items;
    size_t count;
} names;

static inline bool has_code_point(code_points list, uint32_t code_point) {
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i] == code_point) {
            return true;
        }
    }
    return false;
}

static inline bool is_control_character(uint32_t code_point) {
    return code_point < 0x20 || (code_point >= 0x7F && code_point < 0xA0);
}

typedef struct spec_row {
    location where;
    uint32_t code;       /* as in bc_chart_row */
    uint32_t code_point; /* 0 for a control that Unicode lacks */
    const char *name;    /* "" if none is given */
    bool is_mark;
    bool decode_only;
    uint8_t combining_class; /* of a mark, never 0: Unicode's, or as declared for private use */
    code_points accepts;     /* other spellings, which encoders always take */
    code_points translits;   /* look-alikes, which encoders take when asked to transliterate */
    code_points opens;       /* the double diacritics whose left half this mark is */
    uint32_t closes;         /* the double diacritic whose right half this mark is, or 0 */
    const char *bases;       /* if not NULL, the only (ASCII) letters that this mark may sit on */
    uint32_t alone;          /* with `bases`: what this mark and SPACE mean together, or 0 */
} spec_row;

typedef struct spec_composition {
    location where;
    bc_composition characters;
} spec_composition;

typedef struct spec_set {
    location where;
    const char *name;
    const char *title;
    const char *const *aliases; /* ends with NULL */
    bool is_standard;           /* imported, not given */
    const char *unimarc;        /* two digits, or "" */
    const char *final;          /* the bytes that end its registered escape, or "" */
    bc_set_shape shape;
    spec_row *rows; /* in order of code, those it inherits included */
    size_t row_count;
    spec_composition *compositions; /* likewise inherited */
    size_t composition_count;
    bool is_ascii;
    const struct spec_set *base; /* that it extends, or NULL */
    const bc_set *built_in; /* if not NULL, its tables, in place of rows that were never read */
} spec_set;

/* A set that the escapes of a MARC-8 style encoding can call. */
typedef struct spec_call {
    location where;
    const spec_set *set;
    const char *final;
    bool is_short; /* ESC and the final alone put it in G0 */
} spec_call;

/* In one encoding, a set has taken the place of one that it extends, and answers to its escapes. */
typedef struct spec_takeover {
    const spec_set *from;
    const spec_set *to;
} spec_takeover;

typedef struct byte_string {
    location where;
    uint8_t bytes[BC_MAX_OPENER]; /* an opener is the longest kind; those past `size` are 0 */
    size_t size;
} byte_string;

/* A `code` line. */
typedef struct spec_code {
    byte_string bytes;
    uint32_t code_point;
    uint32_t alone; /* what this mark and SPACE mean together, or 0 */
    bool is_mark;
    bool decode_only;
    bool is_inherited;
} spec_code;

typedef struct spec_hex {
    byte_string lead; /* empty if there is no `hex` line */
    bc_code_range *marks;
    size_t mark_count;
} spec_hex;

/* What `escapes sequences` lays over an encoding's sets. bc_sequences explains the parts. */
typedef struct spec_sequences {
    spec_code *codes;
    size_t code_count;
    spec_hex hex;
    byte_string prefixes;
    const byte_string *openers;
    size_t opener_count;
} spec_sequences;

typedef enum escape_style {
    ESCAPES_ISO_2022,
    ESCAPES_MARC_8,
    ESCAPES_NONE,
    ESCAPES_SEQUENCES
} escape_style;

typedef struct spec_encoding {
    location where;
    const char *name;
    const char *title;
    const char *const *aliases;            /* ends with NULL */
    bool is_standard;                      /* imported, not given */
    const spec_set *slots[BC_SLOTS];       /* all but G0 may be NULL */
    const spec_set *controls;              /* may be NULL */
    const spec_set *labelled_as[BC_SLOTS]; /* as in bc_encoding */
    escape_style escapes;
    bool seven_bit;
    bool references;
    uint32_t replacement;
    /* In order of preference. A set may be listed under several finals; encoders write its first
     * that is not short, if it has one. Empty for ISO 2022. */
    spec_call *calls;
    size_t call_count;
    spec_takeover *takeovers;
    size_t takeover_count;
    spec_sequences sequences;
} spec_encoding;

/* Any of `inner` with any of `outer` means one thing in either order. */
typedef struct spec_pair {
    location where;
    code_points inner;
    code_points outer;
    bool side_by_side; /* encoders write the inner mark first */
} spec_pair;

typedef struct spec_double {
    location where;
    uint32_t whole;
    uint32_t left;
    uint32_t right;
} spec_double;

typedef struct spec_translit {
    location where;
    uint32_t from;
    uint32_t to;
} spec_translit;

/* Sets and encodings are in order of name, so output does not depend on the order of the files. */
typedef struct model {
    spec_set *sets;
    size_t set_count;
    spec_encoding *encodings;
    size_t encoding_count;
    spec_pair *pairs;
    size_t pair_count;
    spec_double *doubles;
    size_t double_count;
    spec_translit *translits;
    size_t translit_count;
    spec_encoding combination; /* what a combination of sets has beside its sets */
} model;

#endif
