#include "syntax/phrase.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "syntax/nearest.h"

location bc_advance(parser *p) {
    location passed = p->next.where;
    p->next = bc_scan_token(passed.file, passed.offset + passed.length);
    return passed;
}

const char *bc_copy_text(parser *p, location where) {
    char *copy = bc_arena_alloc(p->memory, where.length + 1, 1);
    return memcpy(copy, where.file->text + where.offset, where.length);
}

bool bc_at_line_end(const parser *p) {
    return p->next.kind == TOKEN_LINE_END || p->next.kind == TOKEN_FILE_END;
}

bool bc_skip_word(parser *p, const char *text) {
    location at = p->next.where;
    if (p->next.kind != TOKEN_WORD || at.length != strlen(text) ||
        memcmp(at.file->text + at.offset, text, at.length) != 0) {
        return false;
    }
    bc_advance(p);
    return true;
}

bool bc_expected(parser *p, const char *wanted) {
    if (p->next.kind == TOKEN_OPEN_STRING) {
        location string = bc_advance(p);
        if (bc_at_line_end(p)) {
            bc_complain(p->found, string, "the closing quotation mark is missing");
            return false;
        }
    }
    location at = p->next.where;
    if (p->next.kind == TOKEN_BAD_BYTE) {
        bc_complain(p->found, at, "byte %02X is not printable UTF-8; save the file as UTF-8",
                    (unsigned char)at.file->text[at.offset]);
    } else {
        bc_complain(p->found, at, "expected %s", wanted);
    }
    return false;
}

bool bc_is_first(parser *p, location earlier) {
    if (earlier.file != NULL) {
        bc_complain_twice(p->found, p->keyword, earlier, "'%s' is given twice",
                          bc_copy_text(p, p->keyword));
    }
    return earlier.file == NULL;
}

bool bc_take_name(parser *p, word *name) {
    if (p->next.kind != TOKEN_WORD) {
        return bc_expected(p, "a name of letters, digits and hyphens");
    }
    if (p->next.where.length > NAME_MAX_BYTES) {
        bc_complain(p->found, p->next.where, "a name has at most %d characters", NAME_MAX_BYTES);
        return false;
    }
    name->where = bc_advance(p);
    name->text = bc_copy_text(p, name->where);
    return true;
}

bool bc_take_string(parser *p, word *string) {
    if (p->next.kind != TOKEN_STRING) {
        return bc_expected(p, "text in double quotation marks");
    }
    location at = bc_advance(p);
    *string = (word){at, bc_copy_text(p, (location){at.file, at.offset + 1, at.length - 2})};
    return true;
}

bool bc_take_number(parser *p, size_t *number) {
    const char *digits = bc_copy_text(p, p->next.where);
    size_t length = strspn(digits, "0123456789");
    if (length == 0 || length > 9 || digits[length] != '\0') {
        return bc_expected(p, "a number");
    }
    *number = strtoul(digits, NULL, 10);
    bc_advance(p);
    return true;
}

bool bc_take_choice(parser *p, const char *what, names choices, size_t *choice) {
    for (size_t i = 0; i < choices.count; i++) {
        if (bc_skip_word(p, choices.items[i])) {
            *choice = i;
            return true;
        }
    }
    if (p->next.kind != TOKEN_WORD) {
        char wanted[80];
        snprintf(wanted, sizeof wanted, "the %s, such as '%s'", what, choices.items[0]);
        return bc_expected(p, wanted);
    }
    bc_complain_unknown(p->found, p->next.where, what, bc_copy_text(p, p->next.where), choices);
    return false;
}

bool bc_take_code_point(parser *p, uint32_t *code_point) {
    if (p->next.kind != TOKEN_CODE_POINT) {
        return bc_expected(p, "a code point, such as U+00E9");
    }
    uint32_t value = p->next.value;
    if (value == 0 || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF)) {
        bc_complain(p->found, p->next.where, "U+%04X is %s", value,
                    value == 0         ? "NUL, which cannot be mapped"
                    : value > 0x10FFFF ? "past the end of Unicode"
                                       : "a surrogate, not a character");
        return false;
    }
    *code_point = value;
    bc_advance(p);
    return true;
}

/* code-points = code-point+ */
bool bc_take_code_points(parser *p, code_points *list) {
    do {
        if (list->count == LIST_MAX_ITEMS) {
            bc_complain(p->found, p->next.where, "a list has at most %d items", LIST_MAX_ITEMS);
            return false;
        }
        if (!bc_take_code_point(p, BC_ARENA_PUSH(p->memory, list->items, list->count))) {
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
bool bc_take_final(parser *p, word *final) {
    word read = {p->next.where, NULL};
    if (p->next.kind == TOKEN_POSITION) {
        char *bytes = bc_arena_alloc(p->memory, MODEL_MAX_FINAL + 1, 1);
        for (size_t i = 0; i < MODEL_MAX_FINAL && p->next.kind == TOKEN_POSITION; i++) {
            bool is_graphic = p->next.value > 0x20 && p->next.value < 0x7F;
            bytes[i] = (char)(is_graphic ? p->next.value : ' ');
            bc_advance(p);
        }
        read.text = bytes;
    } else if (p->next.kind != TOKEN_STRING || !bc_take_string(p, &read)) {
        return bc_expected(p, "the end of an escape sequence, such as 5/3 or \"S\"");
    }
    if (!is_final(read.text)) {
        bc_complain(p->found, read.where,
                    "a final is one byte from 3/0 to 7/14, after at most one from 2/1 to 2/15");
        return false;
    }
    *final = read;
    return true;
}

bool bc_take_line_end(parser *p) {
    return bc_at_line_end(p) || bc_expected(p, "the end of the line");
}
