/* The outputs of a run as a whole: opening them so that none harms another or an input, and putting
 * them in place in a safe order. */
#ifndef BC_JOB_RUN_OUTPUTS_H
#define BC_JOB_RUN_OUTPUTS_H

#include "job/run.h"

void bc_open_outputs(bc_run *run);

/* Fails the run if its `converted` clashes with another of its files. */
void bc_check_converted_output(bc_run *run);

/* Commits what the run's outcome allows, and closes all. */
void bc_finish_outputs(bc_run *run);

/* As bibconv_job_cancel(), for the files alone. */
bool bc_abandon_outputs(bc_run *run);

#endif
