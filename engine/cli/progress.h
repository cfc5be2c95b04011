/* A progress bar on standard error, for runs that last. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdint.h>

/* Does nothing unless standard error is a terminal. `total` is 0 if the size is not known. */
void progress_start(uint64_t total);

/* One thread at a time. `records` is 0 for text. */
void progress_advance(uint64_t bytes, uint64_t records);

/* Clears the bar from its line. Safe in a signal handler. */
void progress_erase(void);

#endif
