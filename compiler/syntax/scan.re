#include "syntax/scan.h"

/* Past the end the scanner sees NUL, which no rule of more than one byte takes. */
/*!re2c
    re2c:api = custom;
    re2c:api:style = free-form;
    re2c:yyfill:enable = 0;
    re2c:define:YYCTYPE = "unsigned char";
    re2c:define:YYPEEK = "(at < file->length ? (unsigned char)file->text[at] : 0)";
    re2c:define:YYSKIP = "at++;";
    re2c:define:YYBACKUP = "marker = at;";
    re2c:define:YYRESTORE = "at = marker;";

    tail = [\x80-\xBF];
    wide = "\xC2" [\xA0-\xBF] | [\xC3-\xDF] tail
         | "\xE0" [\xA0-\xBF] tail | [\xE1-\xEC\xEE\xEF] tail tail | "\xED" [\x80-\x9F] tail
         | "\xF0" [\x90-\xBF] tail tail | [\xF1-\xF3] tail tail tail | "\xF4" [\x80-\x8F] tail tail;
    blank = [ \t];
    visible = [\x21-\x7E] \ [#] | wide;
    quoted = [\x20-\x7E] \ ["] | wide;
    hex = [0-9A-Fa-f];
    nibble = "0"? [0-9] | "1" [0-5];
*/

static uint32_t read_number(const source *file, size_t from, size_t to, uint32_t radix) {
    uint32_t value = 0;
    for (size_t at = from; at < to; at++) {
        char digit = file->text[at];
        value = value * radix + (uint32_t)(digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10);
    }
    return value;
}

static uint32_t read_column_and_row(const source *file, size_t from, size_t to) {
    size_t slash = from + (file->text[from + 1] == '/' ? 1 : 2);
    return read_number(file, from, slash, 10) * 16 + read_number(file, slash + 1, to, 10);
}

token bc_scan_token(const source *file, size_t offset) {
    size_t at = offset;
    size_t marker = at;
    while (at < file->length) {
        size_t start = at;
        token_kind kind;
        uint32_t value = 0;
        /*!re2c
            blank+                    { continue; }
            "#"                       { at = bc_scan_line(file, at); continue; }
            "\r\n" | [\r\n]           { kind = TOKEN_LINE_END; goto found; }
            nibble "/" nibble         { value = read_column_and_row(file, start, at);
                                        kind = TOKEN_POSITION; goto found; }
            "0x" (hex{2} | hex{6})    { value = read_number(file, start + 2, at, 16);
                                        kind = TOKEN_POSITION; goto found; }
            "U+" hex{4,6}             { value = read_number(file, start + 2, at, 16);
                                        kind = TOKEN_CODE_POINT; goto found; }
            [0-9A-Za-z] [0-9A-Za-z_.:-]* { kind = TOKEN_WORD; goto found; }
            ["] quoted* ["]           { kind = TOKEN_STRING; goto found; }
            ["] quoted*               { kind = TOKEN_OPEN_STRING; goto found; }
            ([\x21-\x7E] \ ["#] | wide) visible* { kind = TOKEN_OTHER; goto found; }
            *                         { kind = TOKEN_BAD_BYTE; goto found; }
        */
    found:
        return (token){kind, {file, start, at - start}, value};
    }
    return (token){TOKEN_FILE_END, {file, file->length, 0}, 0};
}

size_t bc_scan_text(const source *file, size_t offset) {
    size_t at = offset;
    size_t marker = at;
    /*!re2c
        (blank* visible)+  { return at; }
        *                  { return offset; }
    */
}

size_t bc_scan_line(const source *file, size_t offset) {
    while (offset < file->length && file->text[offset] != '\n' && file->text[offset] != '\r') {
        offset++;
    }
    return offset;
}
