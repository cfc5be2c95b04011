/* Windows-1252, which is what most programs take unknown bytes for. With Latin-1's controls in its
 * five gaps, it covers text that went through either. */
#ifndef BC_DETECT_WINDOWS_H
#define BC_DETECT_WINDOWS_H

#include "detect/detector.h"

/* Turns UTF-8 into the bytes that would be read as it, in any normal form. `out` has room for
 * `size`. Returns how many that is; SIZE_MAX if some character is not in the code page. */
size_t bc_to_windows_bytes(const uint8_t *utf8, size_t size, uint8_t *out);

/* Replaces each run of characters whose bytes are one character of UTF-8 by that character: "Ã¨"
 * by "è". `out` has room for `size`. Returns the new size, which is less if anything changed. */
size_t bc_undo_double_encoding(const uint8_t *utf8, size_t size, uint8_t *out);

/* Takes what the latest bc_decode() made, and replaces the contents of `out` with it, but with the
 * bytes of each error read as Windows-1252. False if some error is not such bytes. */
bool bc_read_errors_as_windows(bc_detector *detector, const bc_buffer *decoded, bc_buffer *out);

#endif
