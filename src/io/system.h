/* The system calls on index and temporary files. They go through one table so that tests can
 * fail the Nth call, shorten a transfer or drop unsynced data. */
#ifndef PDX_IO_SYSTEM_H
#define PDX_IO_SYSTEM_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <sys/uio.h>

#include "base/error.h"

struct io_uring;
struct io_uring_cqe;

/* File calls return -1 and set errno; ring calls return -errno, as liburing does. */
typedef struct pdx_system {
    int (*open)(const char *path, int flags, mode_t mode);
    ssize_t (*read)(int fd, const struct iovec *parts, int count, off_t offset, int flags);
    ssize_t (*write)(int fd, const void *data, size_t size_bytes, off_t offset);
    int (*sync)(int fd);
    int (*lock)(int fd, int operation); /* flock */
    int (*rename)(const char *from, const char *to);
    int (*link)(const char *from, const char *to);
    int (*make_directory)(const char *path, mode_t mode);
    int (*remove)(const char *path);
    int (*ring_open)(unsigned entries, struct io_uring *ring, unsigned flags);
    int (*ring_submit)(struct io_uring *ring, unsigned wait_for);
    /* Takes up to `capacity` finished reads off the ring without waiting. */
    unsigned (*ring_reap)(struct io_uring *ring, void **tags, int *results, unsigned capacity);
} pdx_system;

/* Tests may replace entries while no other thread uses the library. */
extern pdx_system pdx_sys;

/* These resume after short transfers, EINTR and EAGAIN, and return 0 or an errno value.
 * pdx_read_fully stops early only at the end of the file. */
int pdx_open_file(const char *path, int flags, int *fd);
int pdx_read_fully(int fd, void *data, size_t size_bytes, uint64_t offset, size_t *read_bytes);
int pdx_write_fully(int fd, const void *data, size_t size_bytes, uint64_t offset);
int pdx_sync_file(int fd);

#endif
