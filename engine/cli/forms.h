/* What the command calls the forms of records. */
#ifndef CLI_FORMS_H
#define CLI_FORMS_H

#include "bibconv.h"

/* These two read the values of --input-format and --output-format, and exit on a wrong one. */
void choose_input_format(bibconv_job_options *job, const char *typed);
bibconv_format choose_output_format(const char *typed);

const char *name_of_format(bibconv_format format);
bool is_textual(bibconv_format format);
bibconv_format usual_output_format(bibconv_format input); /* without --output-format */

/* Says so if a file of records is about to be converted as plain text. */
void note_records_read_as_text(const bibconv_job_options *job, const bibconv_job_input *input);

#endif
