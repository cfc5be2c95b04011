/* What the rest of this folder needs of the record interface, beyond the public functions. */
#ifndef BC_JOB_RECORDS_H
#define BC_JOB_RECORDS_H

#include "formats/forms.h"
#include "record/convert.h"

/* Between files. BIBCONV_FORMAT_AUTO stands for the framed forms, in both places. */
bibconv_status bc_set_forms(bibconv_records *records, bibconv_format input, bibconv_format output);

bool bc_reads_textual_form(const bibconv_records *records);

/* Converts the records that are whole in a part of a file, and forgets the rest of it. */
bibconv_status bc_convert_whole_records(bibconv_records *records, const uint8_t *bytes,
                                        size_t size);

/* Reads what `input` starts with into `record`, in the form that was asked for or that it has. */
bc_read bc_read_next(bibconv_records *records, const bc_unread *input);

/* As bibconv_survey_make(). */
bibconv_status bc_survey_records(bibconv_records *records, bc_file_start file,
                                 bibconv_survey *survey);

#endif
