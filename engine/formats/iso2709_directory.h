/* Reading the fields of ISO 2709 as its directory gives them. The tag of each field points to its
 * whole entry. */
#ifndef BC_FORMATS_ISO2709_DIRECTORY_H
#define BC_FORMATS_ISO2709_DIRECTORY_H

#include "formats/entry_map.h"
#include "formats/form.h"

/* Takes the number of indicators and the size of a code from the leader, where both are digits. */
static inline void bc_read_field_shape(bc_record *record) {
    size_t identifier = bc_digit_value(record->leader[BC_LEADER_IDENTIFIER]);
    record->indicator_count = bc_digit_value(record->leader[BC_LEADER_INDICATORS]);
    record->code_size = identifier > 0 ? identifier - 1 : 0; /* it counts the delimiter */
}

/* Reads any directory. False unless its fields cover the bytes from `base` to `end` exactly. */
bool bc_read_directory(bc_reader *reader, bc_record *record, const bc_entry_map *map, size_t base,
                       size_t end);

/* The same but much quicker, for `count` usual entries whose fields lie in order up to the record's
 * terminator. *has_usual_fields says whether each data field opens with two indicators and a
 * delimiter. */
bool bc_read_usual_directory(bc_reader *reader, bc_record *record, size_t base, size_t count,
                             bool *has_usual_fields);

#endif
