/* Reads CPU quotas from both versions of Linux's control groups. /proc/self/cgroup names the
 * process's group in each hierarchy, and /proc/self/mountinfo says where that hierarchy, or a
 * subtree of it, is mounted:
 *
 *   version  cgroup                mountinfo                            files of a group
 *   1        3:cpu,cpuacct:/a/b    ... /a /mnt ... - cgroup x rw,cpu    cpu.cfs_{quota,period}_us
 *   2        0::/a/b               ... /a /mnt ... - cgroup2 x rw       cpu.max
 *
 * In both examples the group's directory is /mnt/b. A group is also bound by the quotas of its
 * ancestors, so all directories up to the mount point are read. */
#include "base/cpu_quota.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/ascii.h"

enum { LINE_BYTES = 2 * PATH_MAX };

static FILE *open_in(const char *directory, const char *name)
{
    char path[LINE_BYTES];
    return snprintf(path, sizeof path, "%s/%s", directory, name) < (int)sizeof path
               ? fopen(path, "re")
               : NULL;
}

/* Reads up to two numbers from a file. One that is missing, or is "max", gives 0. */
static void read_numbers(const char *directory, const char *name, long long numbers[2])
{
    char line[64] = "";
    char *rest = line;
    FILE *file = open_in(directory, name);
    if (file != NULL && fgets(line, sizeof line, file) == NULL)
        line[0] = '\0';
    if (file != NULL)
        (void)fclose(file);
    numbers[0] = strtoll(line, &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
}

static unsigned quota_of_group(const char *directory, int version)
{
    long long quota[2];
    long long period[2];
    read_numbers(directory, version == 1 ? "cpu.cfs_quota_us" : "cpu.max", quota);
    period[0] = quota[1];
    if (version == 1 && quota[0] > 0)
        read_numbers(directory, "cpu.cfs_period_us", period);
    if (quota[0] <= 0 || period[0] <= 0)
        return UINT_MAX;
    return (unsigned)PDX_MIN((quota[0] - 1) / period[0] + 1, (long long)UINT_MAX);
}

/* Copies the process's group in the hierarchy that has the CPU controller. */
static bool find_group(const char *process, int version, char group[LINE_BYTES])
{
    bool found = false;
    FILE *file = open_in(process, "cgroup");
    while (file != NULL && !found && fgets(group, LINE_BYTES, file) != NULL) {
        char *rest = group;
        (void)strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        found = rest != NULL && (version == 1 ? pdx_list_place(controllers, pdx_string("cpu")) != 0
                                              : controllers[0] == '\0');
        if (found) {
            rest[strcspn(rest, "\n")] = '\0';
            memmove(group, rest, strlen(rest) + 1);
        }
    }
    if (file != NULL)
        (void)fclose(file);
    return found;
}

/* Cuts the next field off a line of mountinfo, where a space is written \040. */
static const char *next_field(char **rest)
{
    char *field = strsep(rest, " \n");
    char *to = field;
    if (field == NULL)
        return "";
    for (const char *from = field; *from != '\0'; from++) {
        bool escape = from[0] == '\\' && strspn(from + 1, "01234567") >= 3;
        *to++ =
            (char)(escape ? (from[1] - '0') << 6 | (from[2] - '0') << 3 | (from[3] - '0') : *from);
        from += escape ? 3 : 0;
    }
    *to = '\0';
    return field;
}

/* The quota that a line of mountinfo leads to, if it mounts the part of the hierarchy that holds
 * the group. */
static unsigned quota_by_mount(char *line, const char *group, int version)
{
    char *kind = strstr(line, version == 1 ? " - cgroup " : " - cgroup2 ");
    if (kind == NULL ||
        (version == 1 && pdx_list_place(strrchr(kind, ' '), pdx_string("cpu")) == 0))
        return UINT_MAX;
    for (int skipped = 0; skipped < 3; skipped++)
        (void)next_field(&line);
    const char *root = next_field(&line);
    const char *mount_point = next_field(&line);
    size_t root_bytes = strcmp(root, "/") == 0 ? 0 : strlen(root);
    char directory[LINE_BYTES];
    if (strncmp(group, root, root_bytes) != 0 ||
        (group[root_bytes] != '/' && group[root_bytes] != '\0') ||
        snprintf(directory, sizeof directory, "%s%s", mount_point, group + root_bytes) >=
            (int)sizeof directory)
        return UINT_MAX;
    unsigned least = quota_of_group(directory, version);
    for (char *slash; (slash = strrchr(directory + strlen(mount_point), '/')) != NULL;) {
        *slash = '\0';
        unsigned quota = quota_of_group(directory, version);
        least = PDX_MIN(least, quota);
    }
    return least;
}

unsigned pdx_cpu_quota(const char *process)
{
    unsigned least = UINT_MAX;
    char group[LINE_BYTES];
    char line[LINE_BYTES];
    for (int version = 1; version <= 2; version++) {
        FILE *mounts = find_group(process, version, group) ? open_in(process, "mountinfo") : NULL;
        if (mounts == NULL)
            continue;
        while (fgets(line, sizeof line, mounts) != NULL) {
            unsigned quota = quota_by_mount(line, group, version);
            least = PDX_MIN(least, quota);
        }
        (void)fclose(mounts);
    }
    return least;
}
