/* A spec file as tokens. Blanks and comments are skipped. */
#ifndef COMPILER_SCAN_H
#define COMPILER_SCAN_H

#include "syntax/source.h"

typedef enum token_kind {
    TOKEN_FILE_END,
    TOKEN_LINE_END,
    TOKEN_WORD,       /* mark, iso-5428, 73 */
    TOKEN_POSITION,   /* 4/1, 0x41, 0x213021 */
    TOKEN_CODE_POINT, /* U+0391 */
    TOKEN_STRING,     /* "Greek" */
    TOKEN_OPEN_STRING,
    TOKEN_OTHER,   /* any other run of printable characters */
    TOKEN_BAD_BYTE /* a control character, or not UTF-8 */
} token_kind;

typedef struct token {
    token_kind kind;
    location where;
    uint32_t value; /* of a position or code point */
} token;

/* The first token at or after `offset`. */
token bc_scan_token(const source *file, size_t offset);

/* Where the free text that starts at `offset` ends, before any blanks and comment. */
size_t bc_scan_text(const source *file, size_t offset);

/* Where the line that holds `offset` ends. */
size_t bc_scan_line(const source *file, size_t offset);

#endif
