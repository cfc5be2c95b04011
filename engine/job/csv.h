/* Cells of CSV (RFC 4180) that a spreadsheet shows as they are. */
#ifndef BC_JOB_CSV_H
#define BC_JOB_CSV_H

#include "base/buffer.h"

/* Without it, Excel reads the file in the system's code page. */
#define BC_CSV_BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* Each adds a cell and a comma. `text` is printable UTF-8, or NULL for an empty cell. */
void bc_csv_add_text(bc_buffer *out, const char *text);
void bc_csv_add_number(bc_buffer *out, uint64_t number, bool is_shown);

/* Puts a line end in the place of the last comma. */
void bc_csv_end_row(bc_buffer *out);

#endif
