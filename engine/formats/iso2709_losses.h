/* What a wrong directory says about the text: that some is missing, or that it is another record's.
 * The directory was written when the record was whole, so it is the only witness. */
#ifndef BC_FORMATS_ISO2709_LOSSES_H
#define BC_FORMATS_ISO2709_LOSSES_H

#include "formats/entry_map.h"
#include "formats/form.h"

/* For a record whose fields have been paired with their entries. */
void bc_report_losses(bc_reader *reader, bc_record *record, const bc_entry_map *map);

/* For one that was rejected since it has more or fewer than its entries. The `count` stretches
 * between its terminators are still in `fields`. */
void bc_explain_rejection(bc_record *record, const bc_entry_map *map, size_t base, size_t count);

#endif
