/* Converting files of records on several threads. */
#ifndef BC_JOB_WORKERS_H
#define BC_JOB_WORKERS_H

#include "formats/form.h"
#include "job/input.h"
#include "job/run.h"

typedef struct bc_workers bc_workers;

/* NULL if that fails the run. */
bc_workers *bc_workers_open(bc_run *run);

/* Accepts NULL. */
void bc_workers_close(bc_workers *pool);

/* Takes the form of the next file, and surveys its start. It comes before a shard is chosen. */
void bc_workers_prepare(bc_workers *pool, bc_input *in, bibconv_format format);

/* `offset` and `range` are as for bc_start_blocks(). No thread outlasts the call. */
void bc_workers_convert(bc_workers *pool, bc_input *in, uint64_t offset, bc_range range);

/* Only advances the run's selection past the records, for those of an earlier shard. It reads no
 * further than matters to the selection. */
void bc_workers_count(bc_workers *pool, bc_input *in, uint64_t offset, bc_range range);

#endif
