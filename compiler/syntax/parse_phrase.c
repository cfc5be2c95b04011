#include <stdlib.h>
#include <string.h>

#include "syntax/parser.h"
#include "syntax/spelling.h"

location advance(parser *p) {
    location passed = p->next.where;
    p->next = scan_token(passed.file, passed.offset + passed.length);
    return passed;
}

const char *copy_text(parser *p, location where) {
    char *copy = arena_alloc(p->memory, where.length + 1, 1);
    return memcpy(copy, where.file->text + where.offset, where.length);
}

bool at_line_end(const parser *p) {
    return p->next.kind == TOKEN_LINE_END || p->next.kind == TOKEN_FILE_END;
}

bool skip_word(parser *p, const char *text) {
    location at = p->next.where;
    if (p->next.kind != TOKEN_WORD || at.length != strlen(text) ||
        memcmp(at.file->text + at.offset, text, at.length) != 0) {
        return false;
    }
    advance(p);
    return true;
}

bool expected(parser *p, const char *wanted) {
    if (p->next.kind == TOKEN_OPEN_STRING) {
        location string = advance(p);
        if (at_line_end(p)) {
            complain(p->found, string, "the closing quotation mark is missing");
            return false;
        }
    }
    location at = p->next.where;
    if (p->next.kind == TOKEN_BAD_BYTE) {
        complain(p->found, at, "byte %02X is not printable UTF-8; save the file as UTF-8",
                 (unsigned char)at.file->text[at.offset]);
    } else {
        complain(p->found, at, "expected %s", wanted);
    }
    return false;
}

bool take_name(parser *p, word *name) {
    if (p->next.kind != TOKEN_WORD) {
        return expected(p, "a name of letters, digits and hyphens");
    }
    if (p->next.where.length > NAME_MAX_BYTES) {
        complain(p->found, p->next.where, "a name has at most %d characters", NAME_MAX_BYTES);
        return false;
    }
    name->where = advance(p);
    name->text = copy_text(p, name->where);
    return true;
}

bool take_string(parser *p, word *string) {
    if (p->next.kind != TOKEN_STRING) {
        return expected(p, "text in double quotation marks");
    }
    location at = advance(p);
    *string = (word){at, copy_text(p, (location){at.file, at.offset + 1, at.length - 2})};
    return true;
}

bool take_number(parser *p, size_t *number) {
    const char *digits = copy_text(p, p->next.where);
    size_t length = strspn(digits, "0123456789");
    if (length == 0 || length > 9 || digits[length] != '\0') {
        return expected(p, "a number");
    }
    *number = strtoul(digits, NULL, 10);
    advance(p);
    return true;
}

bool take_choice(parser *p, const char *what, names choices, size_t *choice) {
    for (size_t i = 0; i < choices.count; i++) {
        if (skip_word(p, choices.items[i])) {
            *choice = i;
            return true;
        }
    }
    if (p->next.kind != TOKEN_WORD) {
        char wanted[80];
        snprintf(wanted, sizeof wanted, "the %s, such as '%s'", what, choices.items[0]);
        return expected(p, wanted);
    }
    complain_unknown(p->found, p->next.where, what, copy_text(p, p->next.where), choices);
    return false;
}

bool take_code_point(parser *p, uint32_t *code_point) {
    if (p->next.kind != TOKEN_CODE_POINT) {
        return expected(p, "a code point, such as U+00E9");
    }
    uint32_t value = p->next.value;
    if (value == 0 || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF)) {
        complain(p->found, p->next.where, "U+%04X is %s", value,
                 value == 0         ? "NUL, which cannot be mapped"
                 : value > 0x10FFFF ? "past the end of Unicode"
                                    : "a surrogate, not a character");
        return false;
    }
    *code_point = value;
    advance(p);
    return true;
}

/* code-points = code-point+ */
bool take_code_points(parser *p, code_points *list) {
    do {
        if (list->count == LIST_MAX_ITEMS) {
            complain(p->found, p->next.where, "a list has at most %d items", LIST_MAX_ITEMS);
            return false;
        }
        if (!take_code_point(p, ARENA_PUSH(p->memory, list->items, list->count))) {
            return false;
        }
    } while (p->next.kind == TOKEN_CODE_POINT);
    return true;
}

static bool is_final(const char *bytes) {
    if (bytes[0] >= 0x21 && bytes[0] <= 0x2F) {
        bytes++;
    }
    return bytes[0] >= 0x30 && bytes[0] <= 0x7E && bytes[1] == '\0';
}

/* final = string | position position? */
bool take_final(parser *p, word *final) {
    word read = {p->next.where, NULL};
    if (p->next.kind == TOKEN_POSITION) {
        char *bytes = arena_alloc(p->memory, MODEL_MAX_FINAL + 1, 1);
        for (size_t i = 0; i < MODEL_MAX_FINAL && p->next.kind == TOKEN_POSITION; i++) {
            bool is_graphic = p->next.value > 0x20 && p->next.value < 0x7F;
            bytes[i] = (char)(is_graphic ? p->next.value : ' ');
            advance(p);
        }
        read.text = bytes;
    } else if (p->next.kind != TOKEN_STRING || !take_string(p, &read)) {
        return expected(p, "the end of an escape sequence, such as 5/3 or \"S\"");
    }
    if (!is_final(read.text)) {
        complain(p->found, read.where,
                 "a final is one byte from 3/0 to 7/14, after at most one from 2/1 to 2/15");
        return false;
    }
    *final = read;
    return true;
}

bool take_line_end(parser *p) {
    return at_line_end(p) || expected(p, "the end of the line");
}
