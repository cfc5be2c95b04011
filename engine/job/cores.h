/* How many threads can run at once. */
#ifndef BC_JOB_CORES_H
#define BC_JOB_CORES_H

/* At least 1. */
unsigned bc_usable_cores(void);

#endif
