/* The finding for bytes that follow gzip data. */
#ifndef BC_JOB_TRAILING_BYTES_H
#define BC_JOB_TRAILING_BYTES_H

#include "job/input.h"
#include "job/run.h"

/* For when an input has been converted. */
void bc_note_trailing_bytes(bc_run *run, const bc_input *in);

#endif
