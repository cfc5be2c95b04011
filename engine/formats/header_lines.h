/* Records may come after a title, a comment, saved HTTP headers or a Markdown fence. Text may also
 * quote them, so records that do not open their file must give more evidence. */
#ifndef BC_FORMATS_HEADER_LINES_H
#define BC_FORMATS_HEADER_LINES_H

#include "formats/form.h"

/* Whether `sniff` accepts the file from one of its first lines on. */
bool bc_sniff_behind_header(bc_sniff_function *sniff, const uint8_t *bytes, size_t size);

#endif
