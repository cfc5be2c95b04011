/* MAB2 has the leader and the terminators of ISO 2709, but no directory: each field opens with its
 * tag and one indicator. With ^ for BC_FIELD_END and ] for BC_RECORD_END:
 *
 *     00038nM2.01200024      h 001 b1^ 331 A^ ]
 */
#ifndef BC_FORMATS_MAB2_H
#define BC_FORMATS_MAB2_H

#include "formats/form.h"

bc_read_function bc_read_mab2;
bc_excerpt bc_find_mab2_id(const bc_record *record);

bc_write_function bc_write_mab2;
size_t bc_update_mab2_leader(bc_record *record);

#endif
