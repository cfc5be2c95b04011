#include "codec/table_scanners.h"

#include "codec/decoder_scanner.h"

/* A designation is ESC, up to three bytes from 20 to 2F, and one from 30 on. NULL if the input does
 * not begin with one that the table has. */
BC_INLINE const bc_designation *find_designation(const bc_escapes *escapes, const uint8_t *in,
                                                 size_t size) {
    if (size < 2 || in[0] != BC_ESCAPE) {
        return NULL;
    }
    size_t end = bc_least(size - 1, sizeof(uint32_t));
    size_t last = 1;
    uint32_t bytes = in[1];
    while (last < end && (in[last] & 0xF0) == ' ') {
        bytes = bytes << 8 | in[++last];
    }
    const uint16_t *starts = escapes->starts + in[last] % BC_HALF;
    for (size_t i = starts[0]; i < starts[1]; i++) {
        if (escapes->designations[i].bytes == bytes) {
            return &escapes->designations[i];
        }
    }
    return NULL;
}

BC_INLINE bc_escape match_iso_2022(const bc_escapes *escapes, const uint8_t *in, size_t size) {
    const bc_designation *found = find_designation(escapes, in, size);
    return found != NULL ? found->escape : bc_match_other_iso_2022(in, size);
}

BC_INLINE bc_escape match_marc_8(const bc_escapes *escapes, const uint8_t *in, size_t size) {
    const bc_designation *found = find_designation(escapes, in, size);
    return found != NULL ? found->escape : bc_match_other_marc_8(in, size);
}

BC_DEFINE_SCANNERS(bc_look_up_iso_2022, match_iso_2022)
BC_DEFINE_SCANNERS(bc_look_up_marc_8, match_marc_8)

const bc_scanners bc_iso_2022_table_scanners = {bc_look_up_iso_2022_escape,
                                                bc_look_up_iso_2022_text};
const bc_scanners bc_marc_8_table_scanners = {bc_look_up_marc_8_escape, bc_look_up_marc_8_text};
