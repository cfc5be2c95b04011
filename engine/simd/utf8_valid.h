/* Telling well-formed UTF-8 from anything else. */
#ifndef BC_UTF8_VALID_H
#define BC_UTF8_VALID_H

#include "base/utf8.h"
#include "simd/isa.h"

/* The length of the longest prefix that is whole, well-formed characters. Reads only `size` bytes.
 */
size_t bc_utf8_valid_prefix(bc_isa isa, const uint8_t *bytes, size_t size);

/* Whether that prefix is all of it. This is quicker where it is not. */
bool bc_is_utf8(bc_isa isa, const uint8_t *bytes, size_t size);

#endif
