/* Reading damaged ISO 2709. A record is mended only when there is one way to pair its tags with its
 * fields. */
#ifndef BC_FORMATS_ISO2709_REPAIR_H
#define BC_FORMATS_ISO2709_REPAIR_H

#include "formats/form.h"

/* As bc_framed_parser.parse_damaged. */
bool bc_repair_iso2709(bc_reader *reader, bc_record *record, size_t end);

#endif
