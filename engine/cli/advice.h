/* What to do next, after a conversion or a check. */
#ifndef CLI_ADVICE_H
#define CLI_ADVICE_H

#include "cli/options.h"

/* On standard error, after a conversion. */
void give_advice(const cli_options *options, const bibconv_job *job);

/* On standard output, as the end of --check. The last line is the command that converts best.
 * `input` is the form of the first file. */
void print_advice(const cli_options *options, const bibconv_job *job, bibconv_format input);

#endif
