/* The block of a text that is being converted, with the end of the block before it. It gives the
 * line of a problem, and the text around it. */
#ifndef BC_JOB_WINDOW_H
#define BC_JOB_WINDOW_H

#include "base/buffer.h"
#include "simd/record_scan.h"
#include "text/names.h"

enum {
    BC_TEXT_BLOCK = 128 * 1024,
    BC_TEXT_HISTORY = 512 /* a problem may be found some way after it begins */
};

/* Start from zero. */
typedef struct bc_window {
    const bc_record_scans *scans;
    size_t unit_size; /* 2 or 4 for UTF-16 or UTF-32, else 1 */
    bool big_endian;
    bool is_utf8;
    uint64_t offset; /* of bytes[0] in the text */
    size_t size;
    size_t counted;    /* a place in `bytes` */
    uint64_t newlines; /* in the text before that place */
    uint8_t bytes[BC_TEXT_HISTORY + BC_TEXT_BLOCK + BC_SCAN_SLACK];
} bc_window;

/* For when the first block has been read, whose byte-order mark may overrule `encoding`. */
void bc_window_start(bc_window *window, const bc_name *encoding, const bc_record_scans *scans);

/* Makes room for the block that follows a full one. */
void bc_window_slide(bc_window *window);

/* The place in `bytes` that is nearest to an offset in the text. */
size_t bc_window_place(const bc_window *window, uint64_t offset);

/* The line, from 1, of bytes[at]. */
uint64_t bc_window_line(bc_window *window, size_t at);

/* How many lines the text has up to the end of the window, an unfinished one included. */
uint64_t bc_window_line_count(bc_window *window);

/* For UTF-16 or UTF-32: the place after the first newline from `at` on, or 0 if there is none. */
size_t bc_window_line_end(const bc_window *window, size_t at);

/* As bc_show_context(). */
void bc_window_show(const bc_window *window, size_t at, bc_buffer *out);

#endif
