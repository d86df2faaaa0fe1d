/* The real entries of pdx_sys, and the loops that finish a call that was cut short. */
#include "io/system.h"

#include <errno.h>
#include <fcntl.h>
#include <liburing.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static int real_open(const char *path, int flags, mode_t mode)
{
    return open(path, flags, mode);
}

static unsigned real_reap(struct io_uring *ring, void **tags, int *results, unsigned capacity)
{
    unsigned count = 0;
    struct io_uring_cqe *cqe = NULL;
    for (; count < capacity && io_uring_peek_cqe(ring, &cqe) == 0; count++) {
        tags[count] = io_uring_cqe_get_data(cqe);
        results[count] = cqe->res;
        io_uring_cqe_seen(ring, cqe);
    }
    return count;
}

pdx_system pdx_sys = {
    .open = real_open,
    .read = preadv2,
    .write = pwrite,
    .sync = fsync,
    .lock = flock,
    .rename = rename,
    .link = link,
    .make_directory = mkdir,
    .remove = remove,
    .ring_open = io_uring_queue_init,
    .ring_submit = io_uring_submit_and_wait,
    .ring_reap = real_reap,
};

static bool transient(void)
{
    return errno == EINTR || errno == EAGAIN;
}

int pdx_open_file(const char *path, int flags, int *fd)
{
    do
        *fd = pdx_sys.open(path, flags | O_CLOEXEC, 0666);
    while (*fd < 0 && errno == EINTR);
    return *fd < 0 ? errno : 0;
}

int pdx_read_fully(int fd, void *data, size_t size_bytes, uint64_t offset, size_t *read_bytes)
{
    *read_bytes = 0;
    while (*read_bytes < size_bytes) {
        struct iovec rest = {(char *)data + *read_bytes, size_bytes - *read_bytes};
        ssize_t got = pdx_sys.read(fd, &rest, 1, (off_t)(offset + *read_bytes), 0);
        if (got == 0)
            break;
        if (got < 0 && !transient())
            return errno;
        *read_bytes += got > 0 ? (size_t)got : 0;
    }
    return 0;
}

int pdx_write_fully(int fd, const void *data, size_t size_bytes, uint64_t offset)
{
    for (size_t done = 0; done < size_bytes;) {
        ssize_t put =
            pdx_sys.write(fd, (const char *)data + done, size_bytes - done, (off_t)(offset + done));
        if (put == 0)
            return ENOSPC;
        if (put < 0 && !transient())
            return errno;
        done += put > 0 ? (size_t)put : 0;
    }
    return 0;
}

int pdx_sync_file(int fd)
{
    while (pdx_sys.sync(fd) != 0)
        if (errno != EINTR)
            return errno;
    return 0;
}
