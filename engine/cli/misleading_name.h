/* The name after -o never chooses a form, since scripts rely on that. But it shows what was meant.
 */
#ifndef CLI_MISLEADING_NAME_H
#define CLI_MISLEADING_NAME_H

#include "bibconv.h"

/* Says so if the name of the output promises something else than `input` will become. Returns false
 * if that input does not show what will be written. */
bool note_misleading_name(const bibconv_job_options *job, const bibconv_job_input *input);

/* Says so if the name promises gzip. */
void note_packed_name(const char *output);

/* Says so if the name is one that yaz-marcdump takes for a form. */
void note_yaz_form_as_name(const bibconv_job_options *job);

#endif
