/* How many threads can run at once. */
#ifndef BC_JOB_CORES_H
#define BC_JOB_CORES_H

/* At least 1. */
unsigned bc_usable_cores(void);

/* How many cores' time the control groups of this process allow, rounded up; UINT_MAX if they set
 * no limit. `root` is put before /proc and /sys, and is "" except in tests. */
unsigned bc_cores_of_quota(const char *root);

#endif
