/* Temporary files without names, by O_TMPFILE or by unlinking at once. An append first claims its
 * range with an atomic addition, so threads need no lock. Space that has been read is given back by
 * punching holes. */
#include "io/temp.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/system.h"

enum { PAGE_BYTES = 4096 };

struct pdx_temp {
    pdx_temp_dir *dir; /* where its space is accounted */
    int fd;
    atomic_uint_fast64_t size_bytes;      /* all that has been appended */
    atomic_uint_fast64_t discarded_bytes; /* the part of it that has been given back */
};

/* For file systems without O_TMPFILE, such as NFS. */
static int open_and_unlink(const char *directory, int *fd, pdx_error *err)
{
    static atomic_uint_fast64_t serial;
    int failure = EEXIST;
    while (failure == EEXIST) {
        char *path = pdx_format(err, "%s/" PDX_TEMP_PREFIX "%d-%" PRIuFAST64, directory,
                                (int)getpid(), atomic_fetch_add(&serial, 1));
        if (path == NULL)
            return ENOMEM;
        failure = pdx_open_file(path, O_RDWR | O_CREAT | O_EXCL, fd);
        if (failure == 0)
            (void)unlink(path);
        pdx_free(path);
    }
    return failure;
}

static bool refuse(const pdx_temp_dir *dir, const char *action, int failure, pdx_error *err)
{
    bool full = failure == ENOSPC || failure == EDQUOT;
    return pdx_fail_errno(err, failure, "%s: cannot %s a temporary file%s", dir->path, action,
                          full ? " (-T chooses another directory)" : "");
}

pdx_temp *pdx_temp_create(pdx_temp_dir *dir, pdx_error *err)
{
    pdx_temp *file = pdx_alloc(sizeof *file, err);
    if (file == NULL)
        return NULL;
    file->dir = dir;
    int failure = pdx_open_file(dir->path, O_RDWR | O_TMPFILE, &file->fd);
    if (failure == EOPNOTSUPP || failure == EISDIR)
        failure = open_and_unlink(dir->path, &file->fd, err);
    if (failure == 0)
        return file;
    refuse(dir, "create", failure, err);
    pdx_free(file);
    return NULL;
}

void pdx_temp_close(pdx_temp *file)
{
    if (file == NULL)
        return;
    file->dir->bytes -= file->size_bytes - file->discarded_bytes;
    close(file->fd);
    pdx_free(file);
}

uint64_t pdx_temp_size(const pdx_temp *file)
{
    return file->size_bytes;
}

bool pdx_temp_append(pdx_temp *file, const void *data, size_t size_bytes, uint64_t *offset,
                     pdx_error *err)
{
    uint64_t at = atomic_fetch_add(&file->size_bytes, size_bytes);
    uint_fast64_t held = atomic_fetch_add(&file->dir->bytes, size_bytes) + size_bytes;
    uint_fast64_t peak = file->dir->peak_bytes;
    while (held > peak && !atomic_compare_exchange_weak(&file->dir->peak_bytes, &peak, held))
        continue;
    if (offset != NULL)
        *offset = at;
    return pdx_temp_overwrite(file, at, data, size_bytes, err);
}

bool pdx_temp_overwrite(pdx_temp *file, uint64_t offset, const void *data, size_t size_bytes,
                        pdx_error *err)
{
    PDX_ASSERT(offset + size_bytes <= file->size_bytes);
    int failure = pdx_write_fully(file->fd, data, size_bytes, offset);
    return failure == 0 || refuse(file->dir, "write", failure, err);
}

bool pdx_temp_read(pdx_temp *file, uint64_t offset, void *data, size_t size_bytes, pdx_error *err)
{
    size_t got = 0;
    int failure = pdx_read_fully(file->fd, data, size_bytes, offset, &got);
    if (failure == 0 && got < size_bytes)
        failure = EIO;
    return failure == 0 || refuse(file->dir, "read", failure, err);
}

uint64_t pdx_temp_discard(pdx_temp *file, uint64_t from, uint64_t until)
{
    uint64_t first = (from + PAGE_BYTES - 1) / PAGE_BYTES * PAGE_BYTES;
    uint64_t end = until / PAGE_BYTES * PAGE_BYTES;
    if (end <= first)
        return from;
    if (fallocate(file->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)first,
                  (off_t)(end - first)) == 0) {
        file->discarded_bytes += end - first;
        file->dir->bytes -= end - first;
    }
    return end;
}
