/* Why a job failed. Only the first reason is kept, and from then on the job reads, writes and tells
 * nothing more, so that its steps need not check each other's results. */
#ifndef BC_JOB_FAILURE_H
#define BC_JOB_FAILURE_H

#include "bibconv.h"

typedef struct bc_failure {
    _Atomic bibconv_status status;
    /* These two may be read only when the job's threads have ended. */
    int system_error;
    char message[2048]; /* "" if the status says it all */
} bc_failure;

static inline bool bc_failed(const bc_failure *failure) {
    return failure->status != BIBCONV_OK;
}

/* Safe in a signal handler. Returns whether this is the first failure. */
bool bc_fail_with(bc_failure *failure, bibconv_status status);

/* Any thread may call these. `error` is an errno, and `verb` is "read" or "write". */
__attribute__((format(printf, 3, 4))) void bc_fail(bc_failure *failure, bibconv_status status,
                                                   const char *format, ...);
__attribute__((format(printf, 3, 4))) void bc_fail_with_error(bc_failure *failure, int error,
                                                              const char *format, ...);
void bc_fail_to(bc_failure *failure, const char *verb, const char *name, int error);

#endif
