/* Unicode's canonical combining classes, in a table small enough for a standalone engine.
 * compiler/unicode writes it. */
#ifndef BC_COMBINING_CLASS_H
#define BC_COMBINING_CLASS_H

#include "base/portability.h"

/* Each is a first code point << 8 and the class from there on. In order, from 0. */
BC_DATA const uint32_t bc_class_ranges[];
BC_DATA const size_t bc_class_range_count;

BC_FUNCTION uint8_t bc_combining_class(uint32_t code_point);

#endif
