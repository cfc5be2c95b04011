#include "job/window.h"

#include <utf8proc.h>

#include "base/utf8.h"
#include "record/show.h"

static bool starts_with(const bc_window *window, const char *mark, size_t size) {
    return window->size >= size && memcmp(window->bytes, mark, size) == 0;
}

/* This must read a byte-order mark as the converter does. */
void bc_window_start(bc_window *window, const bc_name *encoding, const bc_record_scans *scans) {
    bool is_wide = encoding->kind == BC_NAME_WIDE;
    bool little = starts_with(window, "\xFF\xFE", 2);
    bool little_32 = starts_with(window, "\xFF\xFE\0\0", 4);
    bool big_32 = starts_with(window, "\0\0\xFE\xFF", 4);
    bool big = big_32 || starts_with(window, "\xFE\xFF", 2);
    window->scans = scans;
    window->is_utf8 = encoding->kind == BC_NAME_UTF8;
    window->unit_size = is_wide ? encoding->wide.unit_size : 1;
    if (window->is_utf8 && (little || big)) {
        window->unit_size = little_32 || big_32 ? 4 : 2;
    }
    window->big_endian = big || (is_wide && !little && encoding->wide.order == BC_ORDER_BIG);
}

static uint32_t unit_at(const bc_window *window, size_t at) {
    uint32_t unit = 0;
    for (size_t i = 0; i < window->unit_size; i++) {
        unit = unit << 8 | window->bytes[at + (window->big_endian ? i : window->unit_size - 1 - i)];
    }
    return unit;
}

/* `start` and `end` are at the edges of units. */
static uint64_t count_newlines(const bc_window *window, size_t start, size_t end) {
    if (window->unit_size == 1) {
        return window->scans->count(window->bytes + start, end - start, '\n');
    }
    uint64_t count = 0;
    for (size_t at = start; at < end; at += window->unit_size) {
        count += unit_at(window, at) == '\n';
    }
    return count;
}

/* It counts from the place last asked about, since problems come nearly in order. */
uint64_t bc_window_line(bc_window *window, size_t at) {
    at -= at % window->unit_size;
    if (at >= window->counted) {
        window->newlines += count_newlines(window, window->counted, at);
    } else {
        window->newlines -= count_newlines(window, at, window->counted);
    }
    window->counted = at;
    return window->newlines + 1;
}

uint64_t bc_window_line_count(bc_window *window) {
    uint64_t line = bc_window_line(window, window->size);
    size_t end = window->counted;
    return end == 0 || unit_at(window, end - window->unit_size) == '\n' ? line - 1 : line;
}

size_t bc_window_line_end(const bc_window *window, size_t at) {
    for (; at + window->unit_size <= window->size; at += window->unit_size) {
        if (unit_at(window, at) == '\n') {
            return at + window->unit_size;
        }
    }
    return 0;
}

void bc_window_slide(bc_window *window) {
    size_t dropped = window->size - BC_TEXT_HISTORY;
    bc_window_line(window, window->size);
    memmove(window->bytes, window->bytes + dropped, BC_TEXT_HISTORY);
    window->offset += dropped;
    window->size = window->counted = BC_TEXT_HISTORY;
}

size_t bc_window_place(const bc_window *window, uint64_t offset) {
    uint64_t at = offset > window->offset ? offset - window->offset : 0;
    return at < window->size ? (size_t)at : window->size;
}

void bc_window_show(const bc_window *window, size_t at, bc_buffer *out) {
    if (window->unit_size == 1) {
        bc_show_context(out, window->bytes, window->size, at, window->is_utf8);
        return;
    }
    uint8_t utf8[2 * BC_CONTEXT * 4]; /* units on both sides, of up to four bytes each */
    size_t size = 0;
    size_t place = 0;
    size_t reach = BC_CONTEXT * window->unit_size;
    at -= at % window->unit_size;
    for (size_t i = at > reach ? at - reach : 0;
         i < at + reach && i + window->unit_size <= window->size; i += window->unit_size) {
        uint32_t unit = unit_at(window, i);
        place = i <= at ? size : place;
        bool is_character = utf8proc_codepoint_valid((utf8proc_int32_t)unit);
        size += bc_utf8_write(utf8 + size, is_character ? unit : BC_REPLACEMENT_CHARACTER);
    }
    bc_show_context(out, utf8, size, place, true);
}
