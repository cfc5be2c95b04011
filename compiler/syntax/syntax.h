/* What the parser read, before names are resolved and anything is compared with anything else. */
#ifndef COMPILER_SYNTAX_H
#define COMPILER_SYNTAX_H

#include "syntax/source.h"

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
    word extends;
    word final;
    word unimarc;
    location shape_at;
    set_shape shape;
    location count_at;
    size_t count;
    draft_row *rows;
    size_t row_count;
} draft_set;

typedef struct draft_call {
    word set;
    word final;
    bool is_short;
} draft_call;

typedef struct draft_encoding {
    heading heading;
    word slots[MODEL_SLOTS];
    word controls;
    location escapes_at;
    bool marc_8;
    location seven_bit;
    location references;
    location replacement_at;
    uint32_t replacement;
    draft_call *calls;
    size_t call_count;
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
    names other_sets; /* that could have been imported, to suggest for a mistyped name */
} syntax;

/* Adds what one file says to `tree`. A line with a mistake is reported and left out. */
void parse_file(syntax *tree, const source *file, mistakes *found);

#endif
