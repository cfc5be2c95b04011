/* A container or a batch job may see every core of its host, and be allowed the time of only a few.
 * The quota is in the files of its control group, or of any group above that. */
#include "job/cores.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum cgroup_version {
    CGROUP_V1,
    CGROUP_V2,
    CGROUP_VERSIONS
} cgroup_version;

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The first or second number in a file; 0 for "max", for -1 and for no file. */
static unsigned long long read_number(const char *folder, const char *name, bool is_second) {
    char line[64] = "";
    FILE *file = open_in(folder, name);
    if (file == NULL) {
        return 0;
    }
    const char *text = fgets(line, sizeof line, file);
    fclose(file);
    text = text != NULL && is_second ? strchr(text, ' ') : text;
    long long number = text != NULL ? strtoll(text, NULL, 10) : 0;
    return number > 0 ? (unsigned long long)number : 0;
}

static unsigned fewer(unsigned one, unsigned long long other) {
    return other < one ? (unsigned)other : one;
}

/* A quota is so many microseconds of work in each period of so many. */
static unsigned cores_of_group(const char *folder, cgroup_version version) {
    bool is_v2 = version == CGROUP_V2;
    unsigned long long quota = read_number(folder, is_v2 ? "cpu.max" : "cpu.cfs_quota_us", false);
    unsigned long long period =
        quota != 0 ? read_number(folder, is_v2 ? "cpu.max" : "cpu.cfs_period_us", is_v2) : 0;
    return period != 0 ? fewer(UINT_MAX, (quota + period - 1) / period) : UINT_MAX;
}

static bool lists_cpu(char *list) {
    for (const char *item = NULL; (item = strsep(&list, ",")) != NULL;) {
        if (strcmp(item, "cpu") == 0) {
            return true;
        }
    }
    return false;
}

/* The lines read "0::/user.slice" for version 2, and "4:cpu,cpuacct:/docker/1f3a" for version 1. */
static void read_groups(const char *root, char groups[CGROUP_VERSIONS][PATH_MAX]) {
    FILE *file = open_in(root, "proc/self/cgroup");
    if (file == NULL) {
        return;
    }
    for (char line[PATH_MAX]; fgets(line, sizeof line, file) != NULL;) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        if (rest != NULL && (*controllers == '\0' || lists_cpu(controllers))) {
            snprintf(groups[*controllers == '\0' ? CGROUP_V2 : CGROUP_V1], PATH_MAX, "%s",
                     strsep(&rest, "\n"));
        }
    }
    fclose(file);
}

typedef struct cgroup_mount {
    cgroup_version version;
    const char *top;   /* the group that is mounted; in a container, often its own */
    const char *point; /* the folder that it is mounted on */
} cgroup_mount;

/* From a line such as "33 32 0:30 / /sys/fs/cgroup/cpu rw shared:9 - cgroup cgroup rw,cpu". False
 * unless the mount can hold quotas. */
static bool parse_mount(char *line, cgroup_mount *mount) {
    char *rest = strstr(line, " - cgroup");
    if (rest == NULL) {
        return false;
    }
    *rest = '\0';
    rest += strlen(" - ");
    for (int word = 0; word < 3; word++) {
        strsep(&line, " ");
    }
    mount->top = strsep(&line, " ");
    mount->point = strsep(&line, " ");
    mount->version = strcmp(strsep(&rest, " "), "cgroup2") == 0 ? CGROUP_V2 : CGROUP_V1;
    strsep(&rest, " ");
    return mount->point != NULL && (mount->version == CGROUP_V2 || lists_cpu(strsep(&rest, "\n")));
}

/* The least that `group` and those above it allow, as far up as the mount shows them. */
static unsigned cores_in_mount(const char *root, const cgroup_mount *mount, const char *group) {
    size_t hidden = strcmp(mount->top, "/") != 0 ? strlen(mount->top) : 0;
    char folder[PATH_MAX];
    if (strncmp(group, mount->top, hidden) != 0 ||
        (group[hidden] != '/' && group[hidden] != '\0') ||
        snprintf(folder, sizeof folder, "%s%s%s", root, mount->point, group + hidden) >= PATH_MAX) {
        return UINT_MAX;
    }
    char *below_mount = folder + strlen(root) + strlen(mount->point);
    unsigned cores = cores_of_group(folder, mount->version);
    for (char *slash = NULL; (slash = strrchr(below_mount, '/')) != NULL;) {
        *slash = '\0';
        cores = fewer(cores, cores_of_group(folder, mount->version));
    }
    return cores;
}

unsigned bc_cores_of_quota(const char *root) {
    char groups[CGROUP_VERSIONS][PATH_MAX] = {"", ""};
    read_groups(root, groups);
    unsigned cores = UINT_MAX;
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    if (mounts == NULL) {
        return cores;
    }
    for (char line[PATH_MAX]; fgets(line, sizeof line, mounts) != NULL;) {
        cgroup_mount mount;
        if (parse_mount(line, &mount)) {
            cores = fewer(cores, cores_in_mount(root, &mount, groups[mount.version]));
        }
    }
    fclose(mounts);
    return cores;
}

unsigned bc_usable_cores(void) {
    cpu_set_t allowed;
    unsigned cores =
        sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (unsigned)CPU_COUNT(&allowed) : 1;
    return fewer(cores, bc_cores_of_quota(""));
}
