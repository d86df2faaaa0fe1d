/* The control groups are mock-ups in the test's directory. */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/cpu_quota.h"
#include "support/scratch.h"

static void put(const char *name, const char *text)
{
    test_write(name, text, strlen(text));
}

/* Mounts the subtree `root` at "m n", among other mounts. */
static void mount_groups(const char *root, const char *kind, const char *groups)
{
    char text[2048];
    (void)snprintf(text, sizeof text,
                   "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                   "30 22 0:29 / %s rw - cgroup cgroup rw,cpuset\n"
                   "31 22 0:30 %s %s/m\\040n rw,nosuid shared:9 - %s\n",
                   test_dir(), root, test_dir(), kind);
    put("mountinfo", text);
    put("cgroup", groups);
    (void)mkdir(test_path("m n"), 0777);
    (void)mkdir(test_path("m n/a"), 0777);
    (void)mkdir(test_path("m n/a/b"), 0777);
}

Test(cpu_quota, version_2_heeds_the_tightest_ancestor)
{
    cr_assert_eq(pdx_cpu_quota(test_dir()), UINT_MAX);
    mount_groups("/", "cgroup2 cgroup2 rw,nsdelegate", "0::/a/b\n");
    put("m n/a/b/cpu.max", "max 100000\n");
    cr_assert_eq(pdx_cpu_quota(test_dir()), UINT_MAX);
    put("m n/a/b/cpu.max", "400000 100000\n");
    cr_assert_eq(pdx_cpu_quota(test_dir()), 4);
    put("m n/a/cpu.max", "125000 50000\n");
    cr_assert_eq(pdx_cpu_quota(test_dir()), 3);
    put("m n/cpu.max", "1000 100000\n");
    cr_assert_eq(pdx_cpu_quota(test_dir()), 1);
    put("cgroup", "0::/\n");
    cr_assert_eq(pdx_cpu_quota(test_dir()), 1);
}

Test(cpu_quota, version_1_is_found_in_a_container)
{
    static const char kind[] = "cgroup cgroup rw,cpu,cpuacct";
    mount_groups("/docker/1", kind, "4:cpuset:/\n3:cpu,cpuacct:/docker/1/a\n0::/\n");
    put("cpu.cfs_quota_us", "1\n");
    put("cpu.cfs_period_us", "1\n");
    put("m n/a/cpu.cfs_quota_us", "-1\n");
    put("m n/a/cpu.cfs_period_us", "100000\n");
    cr_assert_eq(pdx_cpu_quota(test_dir()), UINT_MAX);
    put("m n/cpu.cfs_quota_us", "150000\n");
    put("m n/cpu.cfs_period_us", "100000\n");
    cr_assert_eq(pdx_cpu_quota(test_dir()), 2);
    mount_groups("/docker/1", kind, "3:cpu,cpuacct:/docker/12\n");
    cr_assert_eq(pdx_cpu_quota(test_dir()), UINT_MAX);
}
