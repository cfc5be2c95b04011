/* The parser's state, and the small phrases that statements are made of. Each `take_` function
 * moves past its phrase, or else reports what it expected and returns false. */
#ifndef COMPILER_PARSER_H
#define COMPILER_PARSER_H

#include "syntax/scan.h"
#include "syntax/syntax.h"

#define NAMES(array) ((names){(const char **)(array), sizeof(array) / sizeof *(array)})

typedef struct parser {
    arena *memory;
    mistakes *found;
    syntax *tree;
    token next;
    location keyword;         /* of the statement being read */
    draft_set *set;           /* the set that is open, or NULL */
    draft_encoding *encoding; /* likewise; at most one of the two is open */
} parser;

location advance(parser *p);
const char *copy_text(parser *p, location where);
bool at_line_end(const parser *p);

/* Moves past the word if it is next. */
bool skip_word(parser *p, const char *text);

/* Reports that the next token is not `wanted`, and returns false. */
bool expected(parser *p, const char *wanted);

bool take_name(parser *p, word *name);
bool take_string(parser *p, word *string);
bool take_number(parser *p, size_t *number);
bool take_choice(parser *p, const char *what, names choices, size_t *choice);
bool take_code_point(parser *p, uint32_t *code_point);
bool take_code_points(parser *p, code_points *list);
bool take_final(parser *p, word *final);
bool take_line_end(parser *p);

/* Adds a row to the open set. */
bool take_row(parser *p);

#endif
