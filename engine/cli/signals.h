/* Ending cleanly at an interrupt. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include "bibconv.h"

/* Makes interrupts cancel the job, and closed pipes and size limits show as errors of writing. */
void signals_watch(bibconv_job *job);

/* For before the job is closed. */
void signals_forget_job(void);

#endif
