/* A progress bar on standard error, for runs that last. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include "bibconv.h"

/* False if standard error is not a terminal that can show one. */
bool progress_start(void);

/* One thread at a time. */
void progress_show(const bibconv_job_progress *progress);

/* Clears the bar from its line. Safe in a signal handler. */
void progress_erase(void);

#endif
