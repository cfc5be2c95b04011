#include "job/cores.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

/* A container may see every core of its host, and be allowed the time of only a few. Its cpu.max
 * then reads "150000 100000": microseconds of work, in each period of so many. 0 if there is no
 * limit. */
static unsigned long cores_of_quota(void) {
    FILE *limit = fopen("/sys/fs/cgroup/cpu.max", "re");
    if (limit == NULL) {
        return 0;
    }
    char line[64];
    char *rest = fgets(line, sizeof line, limit);
    fclose(limit);
    unsigned long quota = rest != NULL ? strtoul(line, &rest, 10) : 0;
    unsigned long period = rest != NULL ? strtoul(rest, NULL, 10) : 0;
    return period != 0 ? (quota + period - 1) / period : 0;
}

unsigned bc_usable_cores(void) {
    cpu_set_t allowed;
    unsigned cores =
        sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (unsigned)CPU_COUNT(&allowed) : 1;
    unsigned long quota = cores_of_quota();
    return quota != 0 && quota < cores ? (unsigned)quota : cores;
}
