/* Converting files of records on several threads. */
#ifndef BC_JOB_WORKERS_H
#define BC_JOB_WORKERS_H

#include "job/input.h"
#include "job/run.h"

typedef struct bc_workers bc_workers;

/* NULL if that fails the run. */
bc_workers *bc_workers_open(bc_run *run);

/* Accepts NULL. */
void bc_workers_close(bc_workers *pool);

/* `offset` is where the input stands in its file. No thread outlasts the call. */
void bc_workers_convert(bc_workers *pool, bc_input *in, uint64_t offset);

/* Surveys the start of a file. It comes before bc_workers_convert(), and before a shard is chosen.
 */
void bc_workers_survey(bc_workers *pool, bc_input *in);

#endif
