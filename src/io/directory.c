/* Locks an index's directory and publishes files in it. The order of a commit is what makes it
 * survive a crash: each file is synced before it gets its name, the directory is synced before the
 * manifest is renamed into it, and once more after. So a manifest on disk never names a file that
 * is not. */
#include "io/directory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/system.h"

#define LOCK_NAME "writer.lock"
#define STAGED_PREFIX "new-"
#define STAGED_SUFFIX ".part"
#define STAGING_SUFFIX ".pairdex-new"

enum { NAME_BYTES = 64 };

struct pdx_directory {
    char target[PATH_MAX]; /* where the index is, or will be */
    char path[PATH_MAX +
              NAME_BYTES]; /* where files are written: `target` or its staging directory */
    bool staging;          /* the target does not exist yet */
    int lock_fd;           /* the lock file, which is locked while it is open */
    unsigned staged_count; /* the staged files so far, which numbers the next */
    pdx_buffer adopted;    /* names, each ended by a NUL, that no commit refers to yet */
};

typedef struct joined {
    char text[PATH_MAX + NAME_BYTES + NAME_MAX + 2];
} joined;

static const char *join(joined *out, const char *directory, const char *name)
{
    (void)snprintf(out->text, sizeof out->text, "%s/%s", directory, name);
    return out->text;
}

static bool is_staged(const void *context, const char *name)
{
    (void)context;
    const char *suffix = strrchr(name, '.');
    return strncmp(name, STAGED_PREFIX, strlen(STAGED_PREFIX)) == 0 && suffix != NULL &&
           strcmp(suffix, STAGED_SUFFIX) == 0;
}

static bool is_not_lock(const void *context, const char *name)
{
    (void)context;
    return strcmp(name, LOCK_NAME) != 0;
}

static const char *next_name(DIR *listing)
{
    for (const struct dirent *entry; listing != NULL && (entry = readdir(listing)) != NULL;)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            return entry->d_name;
    if (listing != NULL)
        closedir(listing);
    return NULL;
}

void pdx_directory_sweep(const char *path, pdx_name_fn *obsolete, const void *context)
{
    DIR *listing = opendir(path);
    joined file;
    for (const char *name; (name = next_name(listing)) != NULL;)
        if (obsolete(context, name))
            (void)pdx_sys.remove(join(&file, path, name));
}

bool pdx_directory_any(const char *path, pdx_name_fn *test, const void *context)
{
    DIR *listing = opendir(path);
    bool found = false;
    for (const char *name; (name = next_name(listing)) != NULL;)
        found |= is_not_lock(NULL, name) && !is_staged(NULL, name) && test(context, name);
    return found;
}

/* The holder removes the lock file, so a lock counts only while the file still has its name. */
static int lock_once(pdx_directory *dir)
{
    joined lock;
    struct stat held;
    struct stat named;
    int fd = -1;
    int failure = pdx_open_file(join(&lock, dir->path, LOCK_NAME), O_RDWR | O_CREAT, &fd);
    if (failure != 0)
        return failure;
    if (flock(fd, LOCK_EX | LOCK_NB) != 0)
        failure = errno;
    else if (fstat(fd, &held) != 0 || stat(lock.text, &named) != 0 || held.st_ino != named.st_ino)
        failure = EWOULDBLOCK;
    if (failure == 0)
        dir->lock_fd = fd;
    else
        close(fd);
    return failure;
}

static bool take_lock(pdx_directory *dir, pdx_error *err)
{
    struct stat status;
    dir->staging = stat(dir->target, &status) != 0 && errno == ENOENT;
    (void)snprintf(dir->path, sizeof dir->path, "%s%s", dir->target,
                   dir->staging ? STAGING_SUFFIX : "");
    if (dir->staging && pdx_sys.make_directory(dir->path, 0777) != 0 && errno != EEXIST)
        return pdx_fail_errno(err, errno, "%s: cannot create the index", dir->target);
    int failure = lock_once(dir);
    if (failure == EWOULDBLOCK)
        return pdx_fail(err, PDX_ERR_BUSY, "%s: another process is writing this index",
                        dir->target);
    if (failure != 0 && dir->staging)
        (void)rmdir(dir->path);
    return failure == 0 || pdx_fail_errno(err, failure, "%s: cannot write there", dir->target);
}

pdx_directory *pdx_directory_lock(const char *path, pdx_error *err)
{
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    if (length == 0 || length >= PATH_MAX) {
        pdx_error_set(err, PDX_ERR_USAGE, 0, "the index path is empty or too long");
        return NULL;
    }
    pdx_directory *dir = pdx_alloc(sizeof *dir, err);
    if (dir == NULL)
        return NULL;
    memcpy(dir->target, path, length);
    if (!take_lock(dir, err)) {
        pdx_free(dir);
        return NULL;
    }
    pdx_directory_sweep(dir->path, dir->staging ? is_not_lock : is_staged, NULL);
    return dir;
}

void pdx_directory_close(pdx_directory *dir)
{
    if (dir == NULL)
        return;
    joined file;
    for (size_t at = 0; at < dir->adopted.size;) {
        const char *name = (const char *)dir->adopted.data + at;
        (void)pdx_sys.remove(join(&file, dir->path, name));
        at += strlen(name) + 1;
    }
    pdx_directory_sweep(dir->path, dir->staging ? is_not_lock : is_staged, NULL);
    (void)pdx_sys.remove(join(&file, dir->path, LOCK_NAME));
    close(dir->lock_fd);
    if (dir->staging)
        (void)pdx_sys.remove(dir->path);
    pdx_buffer_free(&dir->adopted);
    pdx_free(dir);
}

const char *pdx_directory_path(const pdx_directory *dir)
{
    return dir->path;
}

char *pdx_directory_stage(pdx_directory *dir, pdx_error *err)
{
    return pdx_format(err, "%s/" STAGED_PREFIX "%u" STAGED_SUFFIX, dir->path, dir->staged_count++);
}

static bool rename_file(const char *from, const char *to, pdx_error *err)
{
    return pdx_sys.rename(from, to) == 0 || pdx_fail_errno(err, errno, "%s: cannot create", to);
}

bool pdx_directory_adopt(pdx_directory *dir, const char *staged, const char *name, pdx_error *err)
{
    joined file;
    bool fresh = access(join(&file, dir->path, name), F_OK) != 0;
    return (!fresh || pdx_buffer_append(&dir->adopted, name, strlen(name) + 1, err)) &&
           rename_file(staged, file.text, err);
}

bool pdx_directory_link(pdx_directory *dir, const char *path, const char *name, pdx_error *err)
{
    char *staged = pdx_directory_stage(dir, err);
    bool ok = staged != NULL &&
              (pdx_sys.link(path, staged) == 0 ||
               pdx_fail_errno(err, errno, "%s: cannot link into %s", path, dir->target)) &&
              pdx_directory_adopt(dir, staged, name, err);
    pdx_free(staged);
    return ok;
}

static bool write_and_sync(const char *path, int flags, const void *data, size_t size_bytes,
                           pdx_error *err)
{
    int fd = -1;
    int failure = pdx_open_file(path, flags, &fd);
    if (failure == 0)
        failure = pdx_write_fully(fd, data, size_bytes, 0);
    if (failure == 0)
        failure = pdx_sync_file(fd);
    if (fd >= 0)
        close(fd);
    return failure == 0 || pdx_fail_errno(err, failure, "%s: cannot write", path);
}

static bool sync_directory(const char *path, pdx_error *err)
{
    return write_and_sync(path, O_RDONLY | O_DIRECTORY, NULL, 0, err);
}

/* The rename that readers see cannot be taken back, so a failure after it says so. */
static bool confirm(const pdx_directory *dir, const char *path, pdx_error *err)
{
    pdx_error failure = {0};
    return sync_directory(path, &failure) ||
           pdx_fail_errno(err, failure.system_errno,
                          "%s: the new index is in place, but may not survive a crash: cannot sync",
                          dir->target);
}

static bool leave_staging(pdx_directory *dir, pdx_error *err)
{
    if (!sync_directory(dir->path, err) || !rename_file(dir->path, dir->target, err))
        return false;
    dir->staging = false;
    memcpy(dir->path, dir->target, sizeof dir->target);
    char parent[PATH_MAX];
    return confirm(dir, dirname(memcpy(parent, dir->target, sizeof parent)), err);
}

bool pdx_directory_commit(pdx_directory *dir, const char *name, const void *data, size_t size_bytes,
                          pdx_error *err)
{
    joined file;
    char *staged = pdx_directory_stage(dir, err);
    bool renamed = staged != NULL &&
                   write_and_sync(staged, O_WRONLY | O_CREAT | O_EXCL, data, size_bytes, err) &&
                   sync_directory(dir->path, err) &&
                   rename_file(staged, join(&file, dir->path, name), err);
    pdx_free(staged);
    if (!renamed)
        return false;
    dir->adopted.size = 0;
    return dir->staging ? leave_staging(dir, err) : confirm(dir, dir->path, err);
}

int pdx_read_small_file(const char *path, size_t most_bytes, pdx_buffer *content, pdx_error *err)
{
    int fd = -1;
    struct stat status;
    int failure = pdx_open_file(path, O_RDONLY | O_NONBLOCK, &fd);
    if (failure != 0)
        return failure;
    if (fstat(fd, &status) != 0)
        failure = errno;
    else if ((size_t)status.st_size > most_bytes)
        failure = EFBIG;
    else if (!pdx_buffer_reserve(content, (size_t)status.st_size, err))
        failure = ENOMEM;
    else
        failure = pdx_read_fully(fd, content->data, (size_t)status.st_size, 0, &content->size);
    close(fd);
    return failure;
}
