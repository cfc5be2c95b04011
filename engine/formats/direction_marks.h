/* Editors put these around right-to-left text, so the reader of .mrk passes over one that stands
 * where an indicator or a code belongs. */
#ifndef BC_FORMATS_DIRECTION_MARKS_H
#define BC_FORMATS_DIRECTION_MARKS_H

#include "base/bytes.h"

/* Returns what follows those at `start`, in UTF-8. */
const uint8_t *bc_skip_direction_marks(const uint8_t *start, const uint8_t *end);

BC_INLINE bool bc_is_at_direction_mark(const uint8_t *at, const uint8_t *end) {
    return at < end && *at >= 0x80 && bc_skip_direction_marks(at, end) != at;
}

#endif
