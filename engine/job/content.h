/* Telling from the head of a file whether it is text, records, or something that cannot be read. */
#ifndef BC_JOB_CONTENT_H
#define BC_JOB_CONTENT_H

#include "formats/unread_forms.h"
#include "job/input.h"

typedef struct bc_content {
    bibconv_job_input shown;
    bibconv_format read_as; /* if it is read as records; BIBCONV_FORMAT_AUTO tells it from each */
    bc_unread_form unread;
} bc_content;

/* `before` is how the last file of records was read, or NULL if there has been none. */
bc_content bc_tell_content(const bc_input *in, const bibconv_job_options *options,
                           const bc_content *before);

/* Fails the job if the file cannot be read as what it was taken for. */
void bc_check_content(const bc_input *in, const bibconv_job_options *options,
                      const bc_content *content);

#endif
