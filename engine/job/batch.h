/* What has come of one block of records, held until the blocks before it have been written. */
#ifndef BC_JOB_BATCH_H
#define BC_JOB_BATCH_H

#include "job/run.h"
#include "record/title.h"

/* Start from zero. */
typedef struct bc_batch {
    uint64_t sequence; /* the number of its block in the job */
    uint64_t consumed; /* bytes of the file, for showing progress */
    bibconv_status status;
    bool has_non_ascii;
    bibconv_summary counts;
    bc_selection selection; /* if the block is not taken whole; `skipped` is the block's own */
    bc_buffer converted, rejects, findings;
    bc_buffer record_ends; /* with --split, as bc_parts_write() takes them */
    bc_title_reader titles;
    bc_tally contents;
} bc_batch;

/* Keeps a record's counts and findings, but not its bytes. `met` is for bc_run_wants_message(). */
void bc_batch_note_record(bc_batch *batch, const bc_run *run, bc_tally *met,
                          const bibconv_record *record);

/* The other two are for when it is the batch's turn. This one writes the bytes and findings so far.
 */
void bc_batch_flush(bc_batch *batch, bc_run *run);

/* Passes everything on to the run, and leaves the batch empty. */
void bc_batch_write(bc_batch *batch, bc_run *run);

void bc_batch_free(bc_batch *batch);

#endif
