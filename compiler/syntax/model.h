/* What the spec files say, once they are parsed and checked. The later passes read only this. */
#ifndef COMPILER_MODEL_H
#define COMPILER_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The engine's tables are sized by these, so the check pass enforces them. */
enum {
    MODEL_MAX_SETS = 120,
    MODEL_MAX_ROWS = 40000, /* over all sets */
    MODEL_MAX_CALLS = 24,   /* in one encoding */
    MODEL_MAX_FINAL = 2, /* bytes in the end of an escape: one of 21..2F at most, one of 30..7E */
    MODEL_MAX_PAIR_RULES = 8,
    MODEL_MAX_DOUBLES = 4,
    MODEL_SLOTS = 4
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

typedef enum set_shape {
    SHAPE_94,
    SHAPE_96,
    SHAPE_MULTIBYTE,
    SHAPE_CONTROLS
} set_shape;

typedef struct spec_row {
    location where;
    uint32_t code;       /* 20..7F, 80..9F for a control, or three bytes with the first highest */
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

typedef struct spec_set {
    location where;
    const char *name;
    const char *title;
    names aliases;
    const char *unimarc; /* two digits, or "" */
    const char *final;   /* the bytes that end its registered escape, or "" */
    set_shape shape;
    spec_row *rows; /* in order of code, those it inherits included */
    size_t row_count;
} spec_set;

/* A set that the escapes of a MARC-8 style encoding can call. */
typedef struct spec_call {
    location where;
    const spec_set *set;
    const char *final;
    bool is_short; /* ESC and the final alone put it in G0 */
} spec_call;

typedef struct spec_encoding {
    location where;
    const char *name;
    const char *title;
    names aliases;
    const spec_set *slots[MODEL_SLOTS]; /* all but G0 may be NULL */
    const spec_set *controls;           /* may be NULL */
    bool iso_2022;                      /* false: `escapes marc-8` */
    bool seven_bit;
    bool references;
    uint32_t replacement;
    /* In order of preference. A set may be listed under several finals; encoders write its first
     * that is not short, if it has one. Empty for ISO 2022. */
    spec_call *calls;
    size_t call_count;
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
} model;

#endif
