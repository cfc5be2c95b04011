/* Converting a text a line at a time, as -f auto and --repair need: each line is read in its own
 * encoding, and perhaps mended, before it is written. */
#ifndef BC_JOB_TEXT_LINES_H
#define BC_JOB_TEXT_LINES_H

#include "job/input.h"
#include "job/run.h"

void bc_convert_lines(bc_run *run, bc_input *in);

#endif
