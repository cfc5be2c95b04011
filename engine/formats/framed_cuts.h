/* Some damage puts bytes into a record that shift all after them: line ends, where it was folded
 * for mail or by an editor, and a character of several bytes in its leader. Such a record is read
 * from a copy with those bytes cut out. */
#ifndef BC_FORMATS_FRAMED_CUTS_H
#define BC_FORMATS_FRAMED_CUTS_H

#include "record/record.h"

typedef struct bc_cuts_made {
    size_t line_ends;
    size_t first_line_end;              /* where it was, in the copy */
    uint8_t wide_sizes[BC_LEADER_SIZE]; /* of each character of the leader that became a blank */
} bc_cuts_made;

/* Makes such a copy the original of a record that has just been started. False if there is nothing
 * to cut, or if memory ran out, which shows in `copy` or `cuts`. */
bool bc_cut_record(bc_record *record, bc_cuts_made *made);

void bc_report_cuts(bc_record *record, const bc_cuts_made *made);

#endif
