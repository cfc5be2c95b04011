/* The parser's state, and the small phrases that statements are made of. Each `bc_take_` function
 * moves past its phrase, or else reports what it expected and returns false. */
#ifndef COMPILER_PHRASE_H
#define COMPILER_PHRASE_H

#include "syntax/mistakes.h"
#include "syntax/scan.h"
#include "syntax/syntax.h"

#define NAMES(array) ((names){(const char **)(array), sizeof(array) / sizeof *(array)})

typedef struct parser {
    bc_arena *memory;
    mistakes *found;
    syntax *tree;
    token next;
    location keyword;         /* of the statement being read */
    draft_set *set;           /* the set that is open, or NULL */
    draft_encoding *encoding; /* likewise; at most one of the two is open */
} parser;

location bc_advance(parser *p);
const char *bc_copy_text(parser *p, location where);
bool bc_at_line_end(const parser *p);

/* Moves past the word if it is next. */
bool bc_skip_word(parser *p, const char *text);

/* Reports that the next token is not `wanted`, and returns false. */
bool bc_expected(parser *p, const char *wanted);

/* Reports a statement that was given before, at `earlier`, and returns whether it was not. */
bool bc_is_first(parser *p, location earlier);

bool bc_take_name(parser *p, word *name);
bool bc_take_string(parser *p, word *string);
bool bc_take_number(parser *p, size_t *number);
bool bc_take_choice(parser *p, const char *what, names choices, size_t *choice);
bool bc_take_code_point(parser *p, uint32_t *code_point);
bool bc_take_code_points(parser *p, code_points *list);
bool bc_take_final(parser *p, word *final);
bool bc_take_line_end(parser *p);

#endif
