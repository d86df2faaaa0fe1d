/* Seals payloads into blocks and writes them through a buffer:
 *
 *     | payload, padded with zeros | checksum, 8 bytes |  payload ... | checksum | ...
 *     |<---------------- block_bytes ----------------->|
 *
 * A block may be reserved and filled later, as when short lists are packed into its free space. If
 * the buffer has been flushed by then, that block is written on its own, over the place held for
 * it. */
#include "io/block_writer.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/compiler.h"
#include "base/memory.h"
#include "io/system.h"

#define BUFFER_BYTES (256 * PDX_KIB)
#define WRITEBACK_BYTES (4 * PDX_MIB)

struct pdx_block_writer {
    char *path; /* for messages */
    int fd;
    uint32_t block_bytes, payload_bytes; /* a block's size, with and without its checksum */
    uint8_t *buffer;                     /* holds the blocks from `flushed` up to `count` */
    uint8_t *late;           /* room for one block that is filled after its place was flushed */
    uint8_t *tail;           /* the open extent's last, partial payload */
    uint64_t flushed, count; /* the blocks handed to the system, and all that are reserved */
    uint64_t extent_bytes;   /* the size of the open extent so far */
    uint64_t digest;         /* the sum of pdx_block_digest over the blocks that are filled */
};

pdx_block_writer *pdx_block_writer_create(const char *path, uint32_t block_bytes, pdx_error *err)
{
    pdx_block_writer *out = pdx_alloc(sizeof *out, err);
    if (out == NULL)
        return NULL;
    out->fd = -1;
    out->block_bytes = block_bytes;
    out->payload_bytes = block_bytes - PDX_CHECKSUM_BYTES;
    out->path = pdx_strdup(path, err);
    out->buffer = pdx_alloc(BUFFER_BYTES + 2 * (size_t)block_bytes, err);
    if (out->path != NULL && out->buffer != NULL) {
        out->late = out->buffer + BUFFER_BYTES;
        out->tail = out->late + block_bytes;
        int failure = pdx_open_file(path, O_WRONLY | O_CREAT | O_EXCL, &out->fd);
        if (failure == 0 || pdx_fail_errno(err, failure, "%s: cannot create", path))
            return out;
    }
    pdx_block_writer_free(out);
    return NULL;
}

void pdx_block_writer_free(pdx_block_writer *out)
{
    if (out == NULL)
        return;
    if (out->fd >= 0)
        close(out->fd);
    pdx_free(out->buffer);
    pdx_free(out->path);
    pdx_free(out);
}

uint32_t pdx_block_writer_payload(const pdx_block_writer *out)
{
    return out->payload_bytes;
}

uint64_t pdx_block_writer_count(const pdx_block_writer *out)
{
    return out->count;
}

uint64_t pdx_block_writer_digest(const pdx_block_writer *out)
{
    return out->digest;
}

static bool write_blocks(pdx_block_writer *out, const uint8_t *data, uint64_t first, uint64_t count,
                         pdx_error *err)
{
    int failure =
        pdx_write_fully(out->fd, data, count * out->block_bytes, first * out->block_bytes);
    return failure == 0 || pdx_fail_errno(err, failure, "%s: cannot write", out->path);
}

static bool flush(pdx_block_writer *out, pdx_error *err)
{
    uint64_t first = out->flushed;
    out->flushed = out->count;
    /* Starting the write-back early leaves the final sync little to wait for. */
    if (first > 0 && first * out->block_bytes % WRITEBACK_BYTES == 0)
        (void)sync_file_range(out->fd, (off_t)(first * out->block_bytes - WRITEBACK_BYTES),
                              WRITEBACK_BYTES, SYNC_FILE_RANGE_WRITE);
    return write_blocks(out, out->buffer, first, out->count - first, err);
}

bool pdx_block_writer_reserve(pdx_block_writer *out, uint64_t *block, pdx_error *err)
{
    if ((out->count - out->flushed) * out->block_bytes == BUFFER_BYTES && !flush(out, err))
        return false;
    *block = out->count++;
    return true;
}

bool pdx_block_writer_put(pdx_block_writer *out, uint64_t block, const uint8_t *payload,
                          size_t size_bytes, pdx_error *err)
{
    PDX_ASSERT(block < out->count && size_bytes <= out->payload_bytes);
    bool late = block < out->flushed;
    uint8_t *to = late ? out->late : out->buffer + (block - out->flushed) * out->block_bytes;
    memcpy(to, payload, size_bytes);
    memset(to + size_bytes, 0, out->payload_bytes - size_bytes);
    uint64_t checksum = pdx_block_checksum(to, out->payload_bytes, block);
    pdx_store64(to + out->payload_bytes, checksum);
    out->digest += pdx_block_digest(checksum, block);
    return !late || write_blocks(out, to, block, 1, err);
}

static bool put_next(pdx_block_writer *out, const uint8_t *payload, size_t size_bytes,
                     pdx_error *err)
{
    uint64_t block = 0;
    return pdx_block_writer_reserve(out, &block, err) &&
           pdx_block_writer_put(out, block, payload, size_bytes, err);
}

bool pdx_block_writer_append(pdx_block_writer *out, const void *data, size_t size_bytes,
                             pdx_error *err)
{
    for (const uint8_t *from = data; size_bytes > 0;) {
        size_t used = out->extent_bytes % out->payload_bytes;
        size_t part = PDX_MIN(size_bytes, out->payload_bytes - used);
        memcpy(out->tail + used, from, part);
        out->extent_bytes += part;
        from += part;
        size_bytes -= part;
        if (used + part == out->payload_bytes && !put_next(out, out->tail, used + part, err))
            return false;
    }
    return true;
}

bool pdx_block_writer_end(pdx_block_writer *out, pdx_extent *extent, pdx_error *err)
{
    size_t used = out->extent_bytes % out->payload_bytes;
    *extent = (pdx_extent){out->count - out->extent_bytes / out->payload_bytes, out->extent_bytes};
    out->extent_bytes = 0;
    return used == 0 || put_next(out, out->tail, used, err);
}

bool pdx_block_writer_extent(pdx_block_writer *out, const void *data, size_t size_bytes,
                             pdx_extent *extent, pdx_error *err)
{
    return pdx_block_writer_append(out, data, size_bytes, err) &&
           pdx_block_writer_end(out, extent, err);
}

bool pdx_block_writer_spool(pdx_block_writer *out, pdx_spool *spool, pdx_extent *extent,
                            pdx_error *err)
{
    if (!pdx_spool_rewind(spool, err))
        return false;
    for (pdx_spool_reader *in = &spool->in; !pdx_spool_ended(in); in->at = in->end)
        if (!pdx_spool_need(in, 1, err) ||
            !pdx_block_writer_append(out, in->at, (size_t)(in->end - in->at), err))
            return false;
    pdx_spool_close(spool);
    return pdx_block_writer_end(out, extent, err);
}

bool pdx_block_writer_finish(pdx_block_writer *out, pdx_error *err)
{
    PDX_ASSERT(out->extent_bytes == 0);
    if (!flush(out, err))
        return false;
    int failure = pdx_sync_file(out->fd);
    return failure == 0 || pdx_fail_errno(err, failure, "%s: cannot sync", out->path);
}
