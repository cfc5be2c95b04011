/* Telling from the head of a file whether it is text, records, or something that cannot be read. */
#ifndef BC_JOB_CONTENT_H
#define BC_JOB_CONTENT_H

#include "job/input.h"

bool bc_holds_records(const bc_input *in, const bibconv_job_options *options);

/* Fails the job if the file cannot be read as what bc_holds_records() took it for. */
void bc_check_content(const bc_input *in, const bibconv_job_options *options, bool of_records);

#endif
