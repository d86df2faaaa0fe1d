/* A writer holds flock(2) on the lock file, which the kernel releases however the process ends. The
 * holder removes the file before it lets go, so a lock counts only while the file still has its
 * name.
 *
 * Lock files are readable by all, and flock needs no more than that, so one that another user left
 * behind is simply taken over. Where that is not enough (NFS wants write access, or the file is not
 * readable after all), it is replaced.
 *
 * Where the file system refuses flock, the holder writes its name into the file instead:
 *
 *     pairdex HOST PID START
 *
 * START is when the process began, which tells it from a later one with the same PID. The next
 * writer on that host can see whether the holder is alive. On another host it cannot, and stays
 * out. */
#include "io/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "io/system.h"

#define HOLDER_PREFIX "pairdex "

enum { HOLDER_BYTES = HOST_NAME_MAX + 64, MOST_ATTEMPTS = 4 };

bool pdx_is_lock(const pdx_entry *entry)
{
    char start[sizeof HOLDER_PREFIX - 1];
    return strcmp(entry->name, PDX_LOCK_NAME) == 0 && S_ISREG(entry->status.st_mode) &&
           (entry->status.st_size == 0 || (pdx_entry_read(entry, 0, start, sizeof start) &&
                                           memcmp(start, HOLDER_PREFIX, sizeof start) == 0));
}

/* When a process began, in clock ticks since boot: field 22 of /proc/PID/stat. It is 0 if that
 * cannot be read, and -1 for a process that has ended. */
static long long start_of(pid_t pid)
{
    char text[512];
    (void)snprintf(text, sizeof text, "/proc/%d/stat", (int)pid);
    FILE *file = fopen(text, "re");
    if (file == NULL)
        return kill(pid, 0) != 0 && errno == ESRCH ? -1 : 0;
    const char *at = fgets(text, sizeof text, file) != NULL ? strrchr(text, ')') : NULL;
    (void)fclose(file);
    if (at != NULL && strncmp(at, ") Z", 3) == 0)
        return -1;
    for (int field = 2; at != NULL && field < 22; field++)
        at = strchr(at + 1, ' ');
    return at != NULL ? strtoll(at, NULL, 10) : 0;
}

/* `holder` is what follows the host in a lock file that was written on this one. */
static bool is_alive(const char *holder)
{
    char *rest = NULL;
    long pid = strtol(holder, &rest, 10);
    long long start = pid > 0 && pid <= INT_MAX ? start_of((pid_t)pid) : -1;
    return start == 0 || start == strtoll(rest, NULL, 10);
}

/* In place of flock. Returns 0 or an errno value: EWOULDBLOCK for a living holder, and EREMOTE for
 * one on another host. */
static int sign(const pdx_lock *lock)
{
    char host[HOST_NAME_MAX + 1] = "";
    char mine[HOLDER_BYTES];
    char found[HOLDER_BYTES] = "";
    size_t got = 0;
    (void)gethostname(host, sizeof host - 1);
    size_t head = (size_t)snprintf(mine, sizeof mine, HOLDER_PREFIX "%s ", host);
    (void)snprintf(mine + head, sizeof mine - head, "%10d %20lld\n", (int)getpid(),
                   start_of(getpid()));
    int failure = pdx_read_fully(lock->fd, found, sizeof found - 1, 0, &got);
    if (failure != 0 || lock->foreign)
        return failure;
    if (got > 0 && strncmp(found, mine, head) != 0)
        return EREMOTE;
    if (got > 0 && is_alive(found + head))
        return EWOULDBLOCK;
    failure = pdx_write_fully(lock->fd, mine, strlen(mine), 0);
    return failure != 0 ? failure : pdx_sync_file(lock->fd);
}

static int open_lock(pdx_lock *lock)
{
    int failure = pdx_open_file(lock->path, O_RDWR | O_CREAT | O_EXCL, &lock->fd);
    lock->inherited = failure == EEXIST;
    if (failure == 0)
        (void)fchmod(lock->fd, 0644);
    if (lock->inherited)
        failure = pdx_open_file(lock->path, O_RDWR | O_NOFOLLOW | O_NONBLOCK, &lock->fd);
    if (lock->inherited && failure == EACCES)
        failure = pdx_open_file(lock->path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, &lock->fd);
    return failure;
}

/* Returns 0 or an errno value, which is EBADF if only write access to the file is lacking. If the
 * file system has no flock, *refusal is its errno value. */
static int hold(const pdx_lock *lock, int *refusal)
{
    if (pdx_sys.lock(lock->fd, LOCK_EX | LOCK_NB) == 0)
        return 0;
    if (errno == EBADF)
        return pdx_sys.lock(lock->fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK ? EWOULDBLOCK
                                                                                      : EBADF;
    if (errno == EWOULDBLOCK)
        return EWOULDBLOCK;
    *refusal = errno;
    return sign(lock);
}

/* Returns 0 or an errno value, which is ESTALE if it is worth trying again. */
static int try_lock(pdx_lock *lock, int *refusal)
{
    pdx_entry named = {.path = lock->path, .name = PDX_LOCK_NAME};
    struct stat held;
    int failure = open_lock(lock);
    if (failure != 0 && !lock->inherited)
        return failure;
    if (lstat(lock->path, &named.status) != 0)
        return errno == ENOENT ? ESTALE : errno;
    if (!S_ISREG(named.status.st_mode))
        return EEXIST;
    lock->foreign = lock->inherited && !pdx_is_lock(&named);
    if (failure == 0)
        failure = hold(lock, refusal);
    if ((failure == EACCES || failure == EBADF) && !lock->foreign)
        return pdx_sys.remove(lock->path) == 0 || errno == ENOENT ? ESTALE : errno;
    if (failure == 0 && (fstat(lock->fd, &held) != 0 || lstat(lock->path, &named.status) != 0 ||
                         held.st_ino != named.status.st_ino))
        return ESTALE;
    return failure;
}

static bool refuse(const pdx_lock *lock, const char *index, int failure, pdx_error *err)
{
    if (failure == EWOULDBLOCK || failure == ESTALE)
        return pdx_fail(err, PDX_ERR_BUSY, "%s: another process is writing this index", index);
    if (failure == EREMOTE)
        return pdx_fail(err, PDX_ERR_BUSY,
                        "%s: a process on another machine may be writing this index, and the file "
                        "system has no locks to tell; if none is, remove %s",
                        index, lock->path);
    if (failure == EEXIST)
        return pdx_fail(err, PDX_ERR_INPUT,
                        "%s is not a Pairdex lock file, so it is left alone; move it away",
                        lock->path);
    if (!lock->inherited && lock->fd >= 0)
        (void)pdx_sys.remove(lock->path);
    return pdx_fail_errno(err, failure, "%s: cannot write there", index);
}

bool pdx_lock_take(pdx_lock *lock, const char *directory, const char *index,
                   const pdx_observer *observer, pdx_error *err)
{
    int refusal = 0;
    int failure = ESTALE;
    *lock = (pdx_lock){.fd = -1};
    (void)snprintf(lock->path, sizeof lock->path, "%s/" PDX_LOCK_NAME, directory);
    for (int attempt = 0; failure == ESTALE && attempt < MOST_ATTEMPTS; attempt++) {
        if (lock->fd >= 0)
            close(lock->fd);
        failure = try_lock(lock, &refusal);
    }
    if (failure != 0) {
        (void)refuse(lock, index, failure, err);
        if (lock->fd >= 0)
            close(lock->fd);
        return false;
    }
    char text[128];
    if (refusal != 0)
        pdx_notice(observer,
                   "%s: the file system refuses to lock (%s), so start no other writer "
                   "of this index at the same time",
                   index, strerror_r(refusal, text, sizeof text));
    return true;
}

void pdx_lock_release(pdx_lock *lock, const char *directory)
{
    (void)snprintf(lock->path, sizeof lock->path, "%s/" PDX_LOCK_NAME, directory);
    if (!lock->foreign)
        (void)pdx_sys.remove(lock->path);
    close(lock->fd);
}
