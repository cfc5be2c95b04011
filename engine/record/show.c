#include "record/show.h"

#include <utf8proc.h>

#include "base/utf8.h"

/* Format characters are left out too, since some reverse the rest of the line. */
bool bc_can_show(uint32_t code_point) {
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code_point);
    return category != UTF8PROC_CATEGORY_CC && category != UTF8PROC_CATEGORY_CF &&
           category != UTF8PROC_CATEGORY_CN && category != UTF8PROC_CATEGORY_ZL &&
           category != UTF8PROC_CATEGORY_ZP;
}

void bc_show(bc_buffer *out, const uint8_t *bytes, size_t size, bool utf8) {
    for (size_t at = 0, length = 1; at < size; at += length) {
        bool shown = bytes[at] >= ' ' && bytes[at] < BC_DELETE;
        length = 1;
        if (utf8 && bytes[at] >= 0x80) {
            shown = bc_utf8_judge(bytes + at, size - at, &length) == BC_UTF8_WHOLE &&
                    bc_can_show(bc_utf8_value(bytes + at, length));
        }
        if (shown) {
            bc_buffer_add(out, bytes + at, length);
        } else {
            length = 1;
            bc_buffer_print(out, "\\x%02X", bytes[at]);
        }
    }
}

static bool ends_context(uint8_t byte) {
    return byte == '\n' || byte == '\r' || byte == BC_FIELD_END || byte == BC_RECORD_END;
}

void bc_show_context(bc_buffer *out, const uint8_t *bytes, size_t size, size_t at, bool utf8) {
    size_t start = at < size ? at : size;
    size_t end = start < size ? start + 1 : size;
    while (start > 0 && at - start < BC_CONTEXT && !ends_context(bytes[start - 1])) {
        start--;
    }
    while (end < size && end - at < BC_CONTEXT && !ends_context(bytes[end])) {
        end++;
    }
    /* Neither end may cut a character, which has up to three bytes after its first. */
    for (int i = 0; utf8 && i < 3; i++) {
        start += start < at && start < end && bc_utf8_continues(bytes[start]);
        end += end < size && bc_utf8_continues(bytes[end]);
    }
    bc_buffer_add_text(out, " near \"");
    while (start < end) {
        const uint8_t *delimiter = memchr(bytes + start, BC_DELIMITER, end - start);
        size_t stop = delimiter != NULL ? (size_t)(delimiter - bytes) : end;
        bc_show(out, bytes + start, stop - start, utf8);
        bc_buffer_add_text(out, delimiter != NULL ? "$" : "");
        start = stop + 1;
    }
    bc_buffer_add_byte(out, '"');
}

static bool is_line_end(uint8_t byte) {
    return byte == '\n' || byte == '\r';
}

void bc_show_line_context(bc_buffer *out, const uint8_t *bytes, size_t size, size_t at) {
    size_t start = bc_least(at, size - 1);
    while (start > 0 && at - start < BC_CONTEXT && is_line_end(bytes[start])) {
        start--;
    }
    size_t middle = start;
    size_t end = start + 1;
    while (start > 0 && middle - start < BC_CONTEXT && !is_line_end(bytes[start - 1])) {
        start--;
    }
    while (end < size && end - middle < (size_t)2 * BC_CONTEXT && !is_line_end(bytes[end])) {
        end++;
    }
    while (start < middle && (bytes[start] <= ' ' || bc_utf8_continues(bytes[start]))) {
        start++;
    }
    for (int i = 0; i < 3; i++) {
        end += end < size && bc_utf8_continues(bytes[end]);
    }
    bc_buffer_add_text(out, " near \"");
    bc_show(out, bytes + start, end - start, true);
    bc_buffer_add_byte(out, '"');
}

void bc_show_hex(bc_buffer *out, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        bc_buffer_print(out, i == 0 ? "%02X" : " %02X", bytes[i]);
    }
}

void bc_show_bytes(bc_buffer *out, const uint8_t *bytes, size_t size) {
    bc_buffer_add_text(out, size == 1 ? " (byte " : " (bytes ");
    bc_show_hex(out, bytes, size);
    bc_buffer_add_byte(out, ')');
}

void bc_show_problem(bc_buffer *out, const bibconv_problem *problem, const char *from,
                     const char *to) {
    if (problem->kind == BIBCONV_UNENCODABLE && problem->code_point != BIBCONV_NO_CODE_POINT) {
        bc_buffer_print(out, "%s cannot encode U+%04X", to, problem->code_point);
    } else {
        bc_buffer_print(out, "%s, reading %s", bibconv_problem_text(problem->kind), from);
    }
    if (problem->byte_count != 0) {
        bc_show_bytes(out, problem->bytes, problem->byte_count);
    }
}

const char *bc_problem_name(bibconv_problem_kind kind) {
    switch (kind) {
    case BIBCONV_UNASSIGNED:
        return "unassigned";
    case BIBCONV_BAD_ESCAPE:
        return "bad-escape";
    case BIBCONV_CUT_CHARACTER:
        return "cut-character";
    case BIBCONV_MARK_WITHOUT_BASE:
        return "mark-without-base";
    case BIBCONV_TOO_MANY_MARKS:
        return "too-many-marks";
    case BIBCONV_BAD_COMBINATION:
        return "bad-combination";
    case BIBCONV_BAD_UNICODE:
        return "bad-unicode";
    case BIBCONV_UNENCODABLE:
        break;
    }
    return "unencodable";
}

bibconv_action bc_action_of(bibconv_policy policy) {
    switch (policy) {
    case BIBCONV_REPLACE:
        return BIBCONV_REPLACED;
    case BIBCONV_SKIP:
        return BIBCONV_SKIPPED;
    case BIBCONV_TRANSLIT:
        return BIBCONV_TRANSLITERATED;
    case BIBCONV_STOP:
        break;
    }
    return BIBCONV_REJECTED;
}
