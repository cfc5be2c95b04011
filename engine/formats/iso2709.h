/* ISO 2709: a leader, a directory with an entry for each field, and the fields. With ^ for
 * BC_FIELD_END, $ for BC_DELIMITER and ] for BC_RECORD_END:
 *
 *     00059nam  2200049   4500 001000300000 245000600003 ^ n1^ 10$aA^ ]
 *
 * The leader gives the record's length (59), the base address of the fields (49) and, in its entry
 * map "4500", how many digits an entry has for a field's length and for its start. */
#ifndef BC_FORMATS_ISO2709_H
#define BC_FORMATS_ISO2709_H

#include "formats/form.h"

bc_read_function bc_read_iso2709;
bc_excerpt bc_find_iso2709_id(const bc_record *record);

bc_write_function bc_write_iso2709;
size_t bc_update_iso2709_leader(bc_record *record);

#endif
