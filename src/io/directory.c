/* Locks an index's directory and publishes files in it. The order of a commit is what makes it
 * survive a crash: each file is synced before it gets its name, the directory is synced before the
 * manifest is renamed into it, and once more after. So a manifest on disk never names a file that
 * is not. */
#include "io/directory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/lock.h"
#include "io/system.h"
#include "io/temp.h"

#define STAGED_PREFIX "new-"
#define STAGED_SUFFIX ".pairdex-part"
/* What release 1.0.0 called its staged files. Other programs use such names too. */
#define OLD_STAGED_SUFFIX ".part"

enum { NAME_BYTES = 64 };

struct pdx_directory {
    char target[PATH_MAX]; /* where the index is, or will be */
    char path[PATH_MAX +
              NAME_BYTES]; /* where files are written: `target` or its staging directory */
    bool staging;          /* the target does not exist yet */
    pdx_lock lock;
    pdx_entry_fn *is_index_file; /* recognises finished files */
    const pdx_observer *observer;
    bool unsynced;         /* a notice has said that directories cannot be synced */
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

static bool has_staged_name(const char *name, const char *suffix)
{
    size_t prefix = strlen(STAGED_PREFIX);
    size_t digits =
        strncmp(name, STAGED_PREFIX, prefix) == 0 ? strspn(name + prefix, "0123456789") : 0;
    return digits > 0 && strcmp(name + prefix + digits, suffix) == 0;
}

/* Whether a writer made the entry and never finished it. The context tells whether a lock file was
 * there, as it is after a kill. Only then can the entry be a staged file of release 1.0.0. */
static bool is_unfinished(const void *context, const pdx_entry *entry)
{
    bool killed = *(const bool *)context;
    return S_ISREG(entry->status.st_mode) &&
           (has_staged_name(entry->name, STAGED_SUFFIX) ||
            strncmp(entry->name, PDX_TEMP_PREFIX, strlen(PDX_TEMP_PREFIX)) == 0 ||
            (killed && has_staged_name(entry->name, OLD_STAGED_SUFFIX) &&
             (entry->status.st_size == 0 || pdx_entry_has_blocks(entry))));
}

static bool has_lock_file(const char *path)
{
    joined file;
    pdx_entry entry = {.path = join(&file, path, PDX_LOCK_NAME), .name = PDX_LOCK_NAME};
    return lstat(entry.path, &entry.status) == 0 && pdx_is_lock(&entry);
}

/* A search among the entries that are neither the lock nor unfinished. */
typedef struct search {
    pdx_entry_fn *test;
    bool wanted; /* the outcome of the test that ends the search */
    bool killed; /* the context of is_unfinished */
} search;

static bool is_wanted(const void *context, const pdx_entry *entry)
{
    const search *query = context;
    return !pdx_is_lock(entry) && !is_unfinished(&query->killed, entry) &&
           query->test(NULL, entry) == query->wanted;
}

bool pdx_directory_any(const char *path, pdx_entry_fn *test)
{
    return pdx_entries_any(path, is_wanted, &(search){test, true, has_lock_file(path)});
}

static bool is_anything(const void *context, const pdx_entry *entry)
{
    (void)context;
    (void)entry;
    return true;
}

/* A writer makes the lock file first and removes it last. So a staging directory is empty, or has a
 * lock file and nothing but a writer's files. A finished index of that name has no lock file. */
static bool is_usable_staging(const pdx_directory *dir)
{
    struct stat status;
    if (lstat(dir->path, &status) != 0 || !S_ISDIR(status.st_mode) ||
        faccessat(AT_FDCWD, dir->path, R_OK | W_OK | X_OK, AT_EACCESS) != 0)
        return false;
    if (!has_lock_file(dir->path))
        return !pdx_entries_any(dir->path, is_anything, NULL);
    return !pdx_entries_any(dir->path, is_wanted, &(search){dir->is_index_file, false, true});
}

static bool make_staging(pdx_directory *dir, pdx_error *err)
{
    for (unsigned attempt = 0; attempt < PDX_STAGING_NAMES; attempt++) {
        (void)snprintf(dir->path, sizeof dir->path, "%s%s", dir->target,
                       pdx_staging_suffix(attempt).text);
        if (pdx_sys.make_directory(dir->path, 0777) == 0)
            return true;
        if (errno != EEXIST)
            return pdx_fail_errno(err, errno, "%s: cannot create the index", dir->target);
        if (is_usable_staging(dir))
            return true;
        pdx_notice(dir->observer,
                   "%s is not an unfinished index of this user's, so it is left alone", dir->path);
    }
    return pdx_fail_errno(err, EEXIST, "%s: cannot create", dir->path);
}

static bool take_lock(pdx_directory *dir, pdx_error *err)
{
    struct stat status;
    dir->staging = stat(dir->target, &status) != 0 && errno == ENOENT;
    memcpy(dir->path, dir->target, sizeof dir->target);
    if (dir->staging && !make_staging(dir, err))
        return false;
    if (pdx_lock_take(&dir->lock, dir->path, dir->target, dir->observer, err))
        return true;
    if (dir->staging && err->code != PDX_ERR_BUSY)
        (void)rmdir(dir->path);
    return false;
}

/* Nothing in a staging directory has been published, so its finished files go too. */
static void remove_unpublished(const pdx_directory *dir, bool killed)
{
    pdx_entries_remove(dir->path, is_unfinished, &killed);
    if (dir->staging)
        pdx_entries_remove(dir->path, dir->is_index_file, NULL);
}

pdx_staging_name pdx_staging_suffix(unsigned attempt)
{
    pdx_staging_name suffix = {".pairdex-new"};
    if (attempt > 0)
        (void)snprintf(suffix.text, sizeof suffix.text, ".pairdex-new-%u", attempt + 1);
    return suffix;
}

pdx_directory *pdx_directory_lock(const char *path, pdx_entry_fn *is_index_file,
                                  const pdx_observer *observer, pdx_error *err)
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
    dir->is_index_file = is_index_file;
    dir->observer = observer;
    if (!take_lock(dir, err)) {
        pdx_free(dir);
        return NULL;
    }
    remove_unpublished(dir, dir->lock.inherited && !dir->lock.foreign);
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
    remove_unpublished(dir, false);
    pdx_lock_release(&dir->lock, dir->path);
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

static bool write_and_sync(const char *path, const void *data, size_t size_bytes, pdx_error *err)
{
    int fd = -1;
    int failure = pdx_open_file(path, O_WRONLY | O_CREAT | O_EXCL, &fd);
    if (failure == 0)
        failure = pdx_write_fully(fd, data, size_bytes, 0);
    if (failure == 0)
        failure = pdx_sync_file(fd);
    if (fd >= 0)
        close(fd);
    return failure == 0 || pdx_fail_errno(err, failure, "%s: cannot write", path);
}

/* Some network and FUSE file systems cannot sync a directory, and nobody can sync one that they may
 * not read. That is no failure of the disk, as EIO or ENOSPC would be. */
static bool is_refusal(int failure)
{
    return failure == EINVAL || failure == ENOSYS || failure == EOPNOTSUPP || failure == EBADF ||
           failure == EROFS || failure == EPERM || failure == EACCES || failure == EISDIR;
}

static bool sync_directory(pdx_directory *dir, const char *path, pdx_error *err)
{
    int fd = -1;
    int failure = pdx_open_file(path, O_RDONLY | O_DIRECTORY, &fd);
    if (failure == 0) {
        failure = pdx_sync_file(fd);
        close(fd);
    }
    if (!is_refusal(failure))
        return failure == 0 || pdx_fail_errno(err, failure, "%s: cannot write", path);
    char text[128];
    if (!dir->unsynced)
        pdx_notice(dir->observer,
                   "%s: cannot sync a directory (%s), so a power loss soon after this "
                   "change may undo or damage it",
                   dir->target, strerror_r(failure, text, sizeof text));
    dir->unsynced = true;
    return true;
}

/* The rename that readers see cannot be taken back, so a failure after it says so. */
static bool confirm(pdx_directory *dir, const char *path, pdx_error *err)
{
    pdx_error failure = {0};
    return sync_directory(dir, path, &failure) ||
           pdx_fail_errno(err, failure.system_errno,
                          "%s: the new index is in place, but may not survive a crash: cannot sync",
                          dir->target);
}

static bool leave_staging(pdx_directory *dir, pdx_error *err)
{
    if (!sync_directory(dir, dir->path, err) || !rename_file(dir->path, dir->target, err))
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
    bool renamed = staged != NULL && write_and_sync(staged, data, size_bytes, err) &&
                   sync_directory(dir, dir->path, err) &&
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
