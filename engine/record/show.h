/* Putting untrusted bytes into a message. */
#ifndef BC_RECORD_SHOW_H
#define BC_RECORD_SHOW_H

#include "base/buffer.h"
#include "bibconv.h"

enum {
    BC_CONTEXT = 24 /* bytes shown on each side of a problem */
};

bool bc_can_show(uint32_t code_point);

/* Adds printable characters as they are, and every other byte as \xHH. Unless `utf8` is set, only
 * ASCII is printable. */
void bc_show(bc_buffer *out, const uint8_t *bytes, size_t size, bool utf8);

/* Adds ` near "..."` with the text around bytes[at], as far as the nearest line or field end. */
void bc_show_context(bc_buffer *out, const uint8_t *bytes, size_t size, size_t at, bool utf8);

/* The same for the input of a textual form, which is not empty: what its line has around `at`. */
void bc_show_line_context(bc_buffer *out, const uint8_t *bytes, size_t size, size_t at);

/* Adds "1B 28 42". */
void bc_show_hex(bc_buffer *out, const uint8_t *bytes, size_t size);

/* Adds " (bytes 1B 28 42)". */
void bc_show_bytes(bc_buffer *out, const uint8_t *bytes, size_t size);

/* Adds what is wrong, with its bytes and character. */
void bc_show_problem(bc_buffer *out, const bibconv_problem *problem, const char *from,
                     const char *to);

/* The name of a kind of problem in reports. */
const char *bc_problem_name(bibconv_problem_kind kind);

bibconv_action bc_action_of(bibconv_policy policy);

#endif
