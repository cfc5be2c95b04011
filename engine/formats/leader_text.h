/* Leaders as the textual forms have them, where nothing has kept them to their 24 bytes. */
#ifndef BC_FORMATS_LEADER_TEXT_H
#define BC_FORMATS_LEADER_TEXT_H

#include "formats/boundary.h"
#include "formats/digits.h"

/* Makes a leader that ISO 2709 or MAB2 can hold, but for its lengths. Returns what had to be
 * mended, or NULL. */
const bc_fault *bc_read_leader_text(uint8_t leader[BC_LEADER_SIZE], const uint8_t *text,
                                    size_t size, bool is_mab2);

/* Whether bc_read_leader_text() would leave a leader of printable ASCII as it is. */
bool bc_is_leader_read_as_it_is(const uint8_t leader[BC_LEADER_SIZE]);

/* For a record that came without one, and whose fields are set. */
void bc_make_up_leader(bc_record *record);

#endif
