#include "detect/windows.h"

#include "base/utf8.h"
#include "tables/normal_tables.h"

enum {
    LATIN1_END = 0x100,
    CONTROLS_END = 0xA0,
    MARK_SIZE = 2, /* in UTF-8, of each that Latin-1's letters have */
    NO_BYTE = -1
};

static uint32_t windows_value(uint8_t byte) {
    /* Any thread finds the same, and no registry can change a built-in set. */
    static const bc_set *_Atomic known;
    const bc_set *set = known;
    if (set == NULL) {
        known = set = bc_set_named(NULL, "cp1252");
    }
    return bc_set_value(set, byte);
}

/* The byte of the character at *at, with the mark after it if the two compose. Moves past both. */
static int next_byte(const uint8_t *utf8, size_t size, size_t *at) {
    size_t length = 0;
    const uint8_t *start = utf8 + *at;
    bool is_whole = bc_utf8_judge(start, size - *at, &length) == BC_UTF8_WHOLE;
    *at += length;
    uint32_t code_point = is_whole ? bc_utf8_value(start, length) : BC_REPLACEMENT_CHARACTER;
    if (length == 1 && size - *at >= MARK_SIZE && start[1] >= 0x80) {
        uint64_t spelling = start[0] | (uint64_t)start[1] << 8 | (uint64_t)start[2] << 16;
        const bc_composite *composite = bc_composite_for(spelling);
        if (composite->spelling == spelling) {
            code_point = bc_utf8_value(composite->bytes, bc_utf8_size(composite->bytes[0]));
            *at += MARK_SIZE;
        }
    }
    if (code_point < LATIN1_END) {
        return (int)code_point;
    }
    for (int byte = 0x80; byte < CONTROLS_END; byte++) {
        if (windows_value((uint8_t)byte) == code_point) {
            return byte;
        }
    }
    return NO_BYTE;
}

size_t bc_to_windows_bytes(const uint8_t *utf8, size_t size, uint8_t *out) {
    size_t count = 0;
    for (size_t at = 0; at < size;) {
        int byte = next_byte(utf8, size, &at);
        if (byte == NO_BYTE) {
            return SIZE_MAX;
        }
        out[count++] = (uint8_t)byte;
    }
    return count;
}

size_t bc_undo_double_encoding(const uint8_t *utf8, size_t size, uint8_t *out) {
    size_t written = 0;
    for (size_t at = 0; at < size;) {
        size_t start = at;
        int byte = next_byte(utf8, size, &at);
        uint8_t bytes[4] = {(uint8_t)byte};
        size_t count = 1;
        size_t end = at;
        for (; byte >= 0x80 && count < bc_utf8_size(bytes[0]) && end < size; count++) {
            byte = next_byte(utf8, size, &end);
            bytes[count] = (uint8_t)byte;
        }
        size_t length = 0;
        bool is_twice =
            count > 1 && byte >= 0x80 && bc_utf8_judge(bytes, count, &length) == BC_UTF8_WHOLE;
        at = is_twice ? end : at;
        length = is_twice ? count : at - start;
        memmove(out + written, is_twice ? bytes : utf8 + start, length);
        written += length;
    }
    return written;
}

static bool add_windows_bytes(bc_buffer *out, const bibconv_problem *error) {
    bool are_bytes = error->kind == BIBCONV_UNASSIGNED || error->kind == BIBCONV_BAD_UNICODE ||
                     error->kind == BIBCONV_CUT_CHARACTER;
    for (size_t i = 0; i < error->byte_count && are_bytes; i++) {
        uint8_t character[4];
        are_bytes = error->bytes[i] >= 0x80 && windows_value(error->bytes[i]) != 0;
        bc_buffer_add(out, character, bc_utf8_write(character, windows_value(error->bytes[i])));
    }
    return are_bytes;
}

bool bc_read_errors_as_windows(bc_detector *detector, const bc_buffer *decoded, bc_buffer *out) {
    static const char replacement[] = "\uFFFD";
    const bibconv_problem *error = (const bibconv_problem *)detector->errors.bytes;
    size_t errors_left = detector->errors.size / sizeof *error;
    bc_buffer_clear(out);
    const uint8_t *at = decoded->bytes;
    const uint8_t *end = at + decoded->size;
    for (const uint8_t *found = NULL;
         (found = memmem(at, (size_t)(end - at), replacement, strlen(replacement))) != NULL;
         at = found + strlen(replacement)) {
        bc_buffer_add(out, at, (size_t)(found - at));
        /* If the text had the replacement character already, the errors cannot be placed. */
        if (errors_left-- == 0 || !add_windows_bytes(out, error++)) {
            return false;
        }
    }
    bc_buffer_add(out, at, (size_t)(end - at));
    detector->out_of_memory |= out->failed;
    return !out->failed;
}
