/* CPU quotas, read from mock trees of /proc and /sys. */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "job/cores.h"
#include "job/folder.h"

#define V2_MOUNT "30 23 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
#define V1_MOUNTS                                                                                  \
    "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"                                                        \
    "32 30 0:29 / /set rw shared:8 - cgroup cgroup rw,cpuset\n"                                    \
    "33 30 0:30 / /cpu rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n"

/* Makes the folders on the way, and replaces the file. */
static void set(const char *path, const char *text) {
    char folder[PATH_MAX];
    for (const char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0777);
    }
    remove(path);
    put(path, text, 1);
}

static void set_v1(const char *group, const char *quota) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/cpu.cfs_quota_us", group);
    set(path, quota);
    snprintf(path, sizeof path, "%s/cpu.cfs_period_us", group);
    set(path, "100000\n");
}

static void no_limit_without_files_or_with_odd_ones(void **state) {
    (void)state;
    assert_int_equal(bc_cores_of_quota("."), UINT_MAX);
    set("proc/self/cgroup", "nonsense\n:\n0::/\n");
    set("proc/self/mountinfo", " - cgroup\n1 2 3 / /x - cgroup\n" V2_MOUNT);
    static const char *const limits[] = {"max 100000\n", "", "100000\n", "100000 0\n", "-5 -5\n"};
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        set("cg/cpu.max", limits[i]);
        assert_int_equal(bc_cores_of_quota("."), UINT_MAX);
    }
}

static void version_2_takes_the_least_of_a_group_and_its_parents(void **state) {
    (void)state;
    set("proc/self/cgroup", "0::/jobs/7/step\n");
    set("proc/self/mountinfo", V2_MOUNT);
    set("cg/jobs/8/cpu.max", "100000 100000\n");
    set("cg/jobs/7/step/cpu.max", "800000 100000\n");
    assert_int_equal(bc_cores_of_quota("."), 8);
    set("cg/jobs/cpu.max", "250000 50000\n");
    assert_int_equal(bc_cores_of_quota("."), 5);
    set("cg/cpu.max", "150000 100000\n");
    assert_int_equal(bc_cores_of_quota("."), 2);
    set("cg/jobs/7/cpu.max", "1000 100000\n");
    assert_int_equal(bc_cores_of_quota("."), 1);
}

static void version_1_goes_by_the_cpu_controller(void **state) {
    (void)state;
    set("proc/self/cgroup", "4:cpu,cpuacct:/a/b\n3:cpuset:/other\n0::/a\n");
    set("proc/self/mountinfo", V1_MOUNTS V2_MOUNT);
    set_v1("set/a/b", "100000\n");
    set_v1("cpu/other", "100000\n");
    set_v1("cpu/a/b", "-1\n");
    assert_int_equal(bc_cores_of_quota("."), UINT_MAX);
    set_v1("cpu/a", "400000\n");
    assert_int_equal(bc_cores_of_quota("."), 4);
    set_v1("cpu/a/b", "200001\n");
    assert_int_equal(bc_cores_of_quota("."), 3);
}

static void a_container_has_its_own_group_mounted(void **state) {
    (void)state;
    set("proc/self/mountinfo", "33 30 0:30 /docker/1f /cpu ro - cgroup cgroup rw,cpuacct,cpu\n");
    set_v1("cpu", "300000\n");
    set_v1("cpu/inner", "200000\n");
    set("proc/self/cgroup", "4:cpuacct,cpu:/docker/1f\n");
    assert_int_equal(bc_cores_of_quota("."), 3);
    set("proc/self/cgroup", "4:cpuacct,cpu:/docker/1f/inner\n");
    assert_int_equal(bc_cores_of_quota("."), 2);
    set("proc/self/cgroup", "4:cpuacct,cpu:/docker/1f3a\n");
    assert_int_equal(bc_cores_of_quota("."), UINT_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(no_limit_without_files_or_with_odd_ones),
        FOLDER_TEST(version_2_takes_the_least_of_a_group_and_its_parents),
        FOLDER_TEST(version_1_goes_by_the_cpu_controller),
        FOLDER_TEST(a_container_has_its_own_group_mounted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
