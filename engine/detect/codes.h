/* The codes that systems leave in text for what they cannot store: &#x2019; and &#8217;, {u0101},
 * \U+2026\, and MARCMaker's mnemonics such as {eacute} and {acute}e. */
#ifndef BC_DETECT_CODES_H
#define BC_DETECT_CODES_H

#include "base/buffer.h"

/* The offset of the first, or `size`. Those that open with an ampersand count if `references`. */
size_t bc_find_code(const uint8_t *text, size_t size, bool references);

/* Adds the text to `out`, with each code replaced by its characters in UTF-8. */
void bc_expand_codes(const uint8_t *text, size_t size, bool references, bc_buffer *out);

#endif
