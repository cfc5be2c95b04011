/* The files that one input becomes in an output folder: one, or with --split as many as it takes.
 * Each in turn is the run's `converted`, and is complete in its form. */
#ifndef BC_JOB_PARTS_H
#define BC_JOB_PARTS_H

#include "job/content.h"
#include "job/run.h"

/* These two are for around each input, and do nothing unless the run writes a folder. */
void bc_parts_begin(bc_run *run, const bc_content *content);
void bc_parts_end(bc_run *run);

/* Writes converted records, to a folder or not. With --split, `ends` has a size_t for each record
 * that ends in `bytes`. */
void bc_parts_write(bc_run *run, const bc_buffer *bytes, const bc_buffer *ends);

#endif
