#include "formats/direction_marks.h"

#include "formats/scan.h"

/*!include:re2c "scanner.re" */

const uint8_t *bc_skip_direction_marks(const uint8_t *start, const uint8_t *end) {
    bc_scan *scan = &(bc_scan){.end = end};
    const uint8_t *at = start;
    const uint8_t *marker = at;
    /*!re2c
        // U+061C, U+200E, U+200F, U+202A to U+202E and U+2066 to U+2069
        mark = "\xD8\x9C" | "\xE2\x80" [\x8E\x8F\xAA-\xAE] | "\xE2\x81" [\xA6-\xA9];

        mark+  { return at; }
        *      { return start; }
    */
}
