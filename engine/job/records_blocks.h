/* Using the record interface for one block of a file at a time, as each thread of a job does. */
#ifndef BC_JOB_RECORDS_BLOCKS_H
#define BC_JOB_RECORDS_BLOCKS_H

#include "job/large_output.h"
#include "job/selection.h"
#include "record/title.h"

/* All that another object needs to go on reading a file. A file starts at zero. */
typedef struct bc_read_point {
    uint64_t offset;
    bc_position position;
} bc_read_point;

/* From now on, the handler must call bc_finish_output() for each record whose output it wants. */
void bc_use_for_blocks(bibconv_records *records, bool checks_all_text);

/* Has records added to `out`, or dropped after the handler has seen them if that is NULL. */
void bc_gather_output(bibconv_records *records, bc_buffer *out);

/* As bibconv_records_restart(). A textual form gives only the records in `range`. */
void bc_start_block(bibconv_records *records, const bc_read_point *start, bc_range range);

/* Until the next block starts, converts only the records that `selection` takes, and advances it.
 */
void bc_use_selection(bibconv_records *records, bc_selection *selection);

/* Whether the last of those has been read to its end. */
bool bc_has_read_selection(const bibconv_records *records);

/* The input that has been given and not yet read, and the point at which it starts. */
bc_excerpt bc_carried_input(const bibconv_records *records);
bc_read_point bc_point_reached(const bibconv_records *records);

/* The point that bc_convert_whole_records() would reach in a block of a textual form. */
bc_read_point bc_skim_block(const bibconv_records *records, const uint8_t *bytes, size_t size);

/* ---- For the handler ---- */

/* If the record was too large to be gathered, writes it now, as bc_write_in_pieces() does. */
bool bc_finish_output(bibconv_records *records, bc_piece_handler *handler, void *context);

/* As bc_add_title(). */
void bc_add_record_title(bc_buffer *out, bc_title_reader *reader, const bibconv_record *record);

#endif
