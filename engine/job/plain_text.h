/* Converting a file of text a block at a time, and saying where and why it goes wrong. */
#ifndef BC_JOB_PLAIN_TEXT_H
#define BC_JOB_PLAIN_TEXT_H

#include "job/input.h"
#include "job/run.h"

void bc_convert_text_file(bc_run *run, bc_input *in);

#endif
