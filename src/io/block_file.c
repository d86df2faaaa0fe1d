/* Opens an index file, with direct I/O where the file system allows it, and reads its blocks with
 * blocking calls. Queries read through io/fetch instead, and come here to check what arrived. */
#include "io/block_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "io/system.h"

#define LOAD_BYTES (256 * PDX_KIB)
#define LOAD_IN_PLACE_BYTES (4 * PDX_MIB)

void pdx_block_file_report(const pdx_block_file *file, uint64_t block, const char *cause,
                           pdx_error *err)
{
    pdx_error_set(err, PDX_ERR_CORRUPT, 0, "%s: block %" PRIu64 " is damaged: %s", file->path,
                  block, cause);
}

/* A file system may accept O_DIRECT and still refuse reads of this size, so one is tried. */
static int open_direct(pdx_block_file *file, pdx_error *err)
{
    uint8_t *probe = pdx_alloc_pages(file->block_bytes, err);
    if (probe == NULL)
        return ENOMEM;
    size_t got = 0;
    int failure = pdx_open_file(file->path, O_RDONLY | O_DIRECT, &file->fd);
    if (failure == 0)
        failure = pdx_read_fully(file->fd, probe, file->block_bytes, 0, &got);
    pdx_free(probe);
    file->loaded_bytes += got;
    file->direct = failure == 0;
    if (failure != 0 && file->fd >= 0) {
        close(file->fd);
        file->fd = -1;
    }
    return failure;
}

static bool open_descriptor(pdx_block_file *file, bool direct, pdx_error *err)
{
    int failure = direct ? open_direct(file, err) : EINVAL;
    if (failure == EINVAL || failure == EOPNOTSUPP)
        failure = pdx_open_file(file->path, O_RDONLY, &file->fd);
    struct stat status;
    if (failure != 0 || fstat(file->fd, &status) != 0)
        return pdx_fail_errno(err, failure != 0 ? failure : errno, "%s: cannot open", file->path);
    /* The kernel's read-ahead would fetch blocks that no counter shows. */
    (void)posix_fadvise(file->fd, 0, 0, POSIX_FADV_RANDOM);
    uint64_t whole = (uint64_t)status.st_size / file->block_bytes;
    if (whole < file->blocks)
        return pdx_damaged(file, whole, "the file ends early", err);
    return (uint64_t)status.st_size == file->blocks * file->block_bytes ||
           pdx_damaged(file, file->blocks, "bytes follow the last block", err);
}

pdx_block_file *pdx_block_file_open(const char *path, uint32_t block_bytes, uint64_t blocks,
                                    bool direct, pdx_error *err)
{
    PDX_ASSERT(block_bytes >= PDX_MIN_BLOCK_BYTES && block_bytes <= PDX_MAX_BLOCK_BYTES);
    static atomic_uint serial;
    pdx_block_file *file = pdx_alloc(sizeof *file, err);
    if (file == NULL)
        return NULL;
    file->fd = -1;
    file->id = ++serial;
    file->block_bytes = block_bytes;
    file->payload_bytes = block_bytes - PDX_CHECKSUM_BYTES;
    file->blocks = blocks;
    file->path = pdx_strdup(path, err);
    if (file->path != NULL && open_descriptor(file, direct, err))
        return file;
    pdx_block_file_close(file);
    return NULL;
}

void pdx_block_file_close(pdx_block_file *file)
{
    if (file == NULL)
        return;
    if (file->fd >= 0)
        close(file->fd);
    pdx_free(file->path);
    pdx_free(file);
}

void pdx_block_file_expect_scan(const pdx_block_file *file)
{
    (void)posix_fadvise(file->fd, 0, 0, POSIX_FADV_NORMAL);
}

/* Direct I/O refuses to go on where a short read has stopped inside a block, so that block is read
 * again from its start. */
static bool read_range(const pdx_block_file *file, uint64_t offset, uint8_t *data,
                       size_t size_bytes, pdx_error *err)
{
    enum { MOST_TRIES = 8 }; /* for one block */
    size_t got = 0;
    int failure = 0;
    for (unsigned tries = 0; tries < MOST_TRIES;) {
        size_t more = 0;
        failure = pdx_read_fully(file->fd, data + got, size_bytes - got, offset + got, &more);
        bool misaligned = file->direct && failure == EINVAL && more % file->block_bytes != 0;
        got += misaligned ? more - more % file->block_bytes : more;
        if (!misaligned)
            break;
        tries = more < file->block_bytes ? tries + 1 : 0;
    }
    uint64_t block = (offset + got) / file->block_bytes;
    if (failure != 0)
        return pdx_fail_errno(err, failure, "%s: cannot read block %" PRIu64, file->path, block);
    return got == size_bytes || pdx_damaged(file, block, "the file ends early", err);
}

bool pdx_block_file_read(pdx_block_file *file, uint64_t first, size_t count, uint8_t *data,
                         pdx_error *err)
{
    file->loaded_bytes += count * file->block_bytes;
    return read_range(file, first * file->block_bytes, data, count * file->block_bytes, err);
}

bool pdx_block_file_resume(const pdx_block_file *file, uint64_t block, uint8_t *data,
                           size_t done_bytes, pdx_error *err)
{
    /* Direct I/O needs an aligned start. */
    size_t from = file->direct ? 0 : done_bytes;
    return read_range(file, block * file->block_bytes + from, data + from, file->block_bytes - from,
                      err);
}

bool pdx_block_file_check(const pdx_block_file *file, uint64_t block, const uint8_t *data,
                          pdx_error *err)
{
    return pdx_load64(data + file->payload_bytes) ==
               pdx_block_checksum(data, file->payload_bytes, block) ||
           pdx_damaged(file, block, "its checksum is wrong", err);
}

bool pdx_block_file_holds(const pdx_block_file *file, pdx_extent extent)
{
    return extent.first_block <= file->blocks &&
           pdx_blocks_for(extent.size_bytes, file->payload_bytes) <=
               file->blocks - extent.first_block;
}

static bool copy_extent(pdx_block_file *file, pdx_extent extent, uint8_t *to, uint8_t *buffer,
                        size_t buffer_blocks, pdx_error *err)
{
    uint64_t block = extent.first_block;
    for (uint64_t left = extent.size_bytes; left > 0;) {
        size_t count = PDX_MIN(buffer_blocks, pdx_blocks_for(left, file->payload_bytes));
        if (!pdx_block_file_read(file, block, count, buffer, err))
            return false;
        for (size_t i = 0; i < count; i++) {
            const uint8_t *data = buffer + i * file->block_bytes;
            size_t part = PDX_MIN(left, file->payload_bytes);
            if (!pdx_block_file_check(file, block++, data, err))
                return false;
            memcpy(to, data, part);
            to += part;
            left -= part;
        }
    }
    return true;
}

uint8_t *pdx_block_file_load(pdx_block_file *file, pdx_extent extent, pdx_error *err)
{
    if (!pdx_block_file_holds(file, extent)) {
        pdx_block_file_report(file, file->blocks - 1, "a section lies outside the file", err);
        return NULL;
    }
    size_t buffer_blocks = PDX_MIN(LOAD_BYTES / file->block_bytes,
                                   pdx_blocks_for(extent.size_bytes, file->payload_bytes));
    uint8_t *data = pdx_alloc_table(extent.size_bytes + PDX_BITS_SLACK, err);
    uint8_t *buffer = pdx_alloc_pages(buffer_blocks * file->block_bytes, err);
    if (data == NULL || buffer == NULL ||
        !copy_extent(file, extent, data, buffer, buffer_blocks, err)) {
        pdx_free(data);
        data = NULL;
    }
    pdx_free(buffer);
    return data;
}

uint8_t *pdx_block_file_load_blocks(pdx_block_file *file, uint64_t first, size_t count,
                                    pdx_error *err)
{
    PDX_ASSERT(first <= file->blocks && count <= file->blocks - first);
    size_t step = LOAD_IN_PLACE_BYTES / file->block_bytes;
    uint8_t *data = pdx_alloc_table(count * file->block_bytes + PDX_BITS_SLACK, err);
    for (size_t i = 0; data != NULL && i < count; i++) {
        uint8_t *block = data + i * file->block_bytes;
        if ((i % step == 0 &&
             !pdx_block_file_read(file, first + i, PDX_MIN(step, count - i), block, err)) ||
            !pdx_block_file_check(file, first + i, block, err)) {
            pdx_free(data);
            return NULL;
        }
    }
    return data;
}
