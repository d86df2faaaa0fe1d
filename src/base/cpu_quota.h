/* The processor time that a container or a batch system grants this process. */
#ifndef PDX_BASE_CPU_QUOTA_H
#define PDX_BASE_CPU_QUOTA_H

/* The tightest CPU quota of the process's control groups, in cores and rounded up, or UINT_MAX if
 * there is none or it cannot be read. `process` is "/proc/self", except in tests. */
unsigned pdx_cpu_quota(const char *process);

#endif
