/* What the parser read, before names are resolved and anything is compared with anything else. */
#ifndef COMPILER_SYNTAX_H
#define COMPILER_SYNTAX_H

#include "syntax/model.h"

enum {
    LIST_MAX_ITEMS = 32 /* aliases, or code points in a list */
};

/* In all of these, a location whose file is NULL belongs to something that was not written. */
typedef struct word {
    location where;
    const char *text;
} word;

/* What sets and encodings both open with. */
typedef struct heading {
    word name;
    word title;
    word *aliases;
    size_t alias_count;
    word extends;
    bool is_standard;
    bool damaged; /* a line could not be read, so what seems to be missing may not be */
} heading;

typedef struct draft_row {
    spec_row row;
    location value; /* the code point, `none` or `unassigned` */
    location kind;  /* `mark` or `control` */
    location combining_class;
    bool is_control;
    bool is_none;
    bool is_unassigned;
} draft_row;

typedef struct draft_set {
    heading heading;
    word final;
    word unimarc;
    location shape_at;
    bc_set_shape shape;
    location count_at;
    size_t count;
    draft_row *rows;
    size_t row_count;
    spec_composition *compositions;
    size_t composition_count;
    const bc_set *built_in; /* as in spec_set */
} draft_set;

typedef struct draft_call {
    word set;
    word final;
    bool is_short;
} draft_call;

typedef struct draft_code {
    byte_string bytes;
    draft_row meaning;
} draft_code;

typedef struct draft_sequences {
    location first; /* the keyword of the first of these lines */
    draft_code *codes;
    size_t code_count;
    spec_hex hex;
    byte_string prefixes;
    byte_string *openers;
    size_t opener_count;
} draft_sequences;

typedef struct draft_encoding {
    heading heading;
    word slots[BC_SLOTS];
    word controls;
    location escapes_at;
    escape_style escapes;
    location seven_bit;
    location references;
    location replacement_at;
    uint32_t replacement;
    draft_call *calls;
    size_t call_count;
    draft_sequences sequences;
} draft_encoding;

typedef struct syntax {
    draft_set *sets;
    size_t set_count;
    draft_encoding *encodings;
    size_t encoding_count;
    spec_pair *pairs;
    size_t pair_count;
    spec_double *doubles;
    size_t double_count;
    spec_translit *translits;
    size_t translit_count;
    draft_encoding combination; /* its name is the keyword, if the statement was given */
    /* That could have been imported, to suggest for a mistyped name. */
    names other_sets, other_encodings;
} syntax;

#endif
