/* Getting blocks for a reader.
 *
 * A call counts the blocks, pins a frame for each, and reads those that the cache lacks. Missing
 * blocks that are neighbours in the file share one vectored read: for the blocks 3 4 5 9, of which
 * 5 is cached, there are two reads, of 3-4 and of 9.
 *
 * Invariant: a frame reaches the caller, or any other user of the cache, only after its checksum
 * has been verified. */
#include "io/fetch.h"

#include "base/compiler.h"
#include "io/system.h"

/* The reads that bring the missing blocks of one call. */
typedef struct plan {
    struct iovec parts[PDX_FETCH_MAX_BLOCKS]; /* parts[i] is the buffer of the call's block i */
    pdx_read reads[PDX_FETCH_MAX_BLOCKS];     /* one read for each run of neighbours */
    size_t count;                             /* the number of reads */
    unsigned unfinished;                      /* how many of them the ring still holds */
} plan;

/* Bit i of `missing` is set if blocks[i] must be read into frames[i]. */
static void make_plan(plan *todo, const pdx_block_file *file, const uint64_t *blocks,
                      pdx_frame **frames, uint64_t missing)
{
    todo->count = 0;
    todo->unfinished = 0;
    for (uint64_t left = missing; left != 0; left &= left - 1) {
        unsigned i = (unsigned)__builtin_ctzll(left);
        todo->parts[i] = (struct iovec){frames[i]->data, file->block_bytes};
        if (todo->count > 0 && (missing << 1 >> i & 1) && blocks[i - 1] + 1 == blocks[i])
            todo->reads[todo->count - 1].part_count++;
        else
            todo->reads[todo->count++] = (pdx_read){.fd = file->fd,
                                                    .part_count = 1,
                                                    .parts = &todo->parts[i],
                                                    .offset = blocks[i] * file->block_bytes,
                                                    .unfinished = &todo->unfinished};
    }
}

/* Makes one attempt without the ring, and returns whether every byte arrived. */
static bool read_now(pdx_read *read, int flags)
{
    ssize_t got = pdx_sys.read(read->fd, read->parts, read->part_count, (off_t)read->offset, flags);
    read->done_bytes = got > 0 ? (size_t)got : 0;
    return read->done_bytes == (size_t)read->part_count * read->parts->iov_len;
}

static void run_plan(pdx_fetch *fetch, const pdx_block_file *file, plan *todo)
{
    pdx_ring *ring = fetch->task == NULL ? NULL : pdx_task_ring(fetch->task);
    for (pdx_read *read = todo->reads; read < todo->reads + todo->count; read++) {
        fetch->counts.reads++;
        fetch->counts.read_blocks += (uint64_t)read->part_count;
        fetch->counts.read_bytes += (uint64_t)read->part_count * file->block_bytes;
        /* What the page cache holds is cheaper to take at once than through the ring. */
        if (ring == NULL) {
            read_now(read, 0);
        } else if (file->direct || !read_now(read, RWF_NOWAIT)) {
            todo->unfinished++;
            pdx_ring_queue(ring, read);
        }
    }
    if (todo->unfinished > 0)
        pdx_task_await_reads(fetch->task, &todo->unfinished);
}

/* Reads whatever a short or failed read left out, and verifies every block. */
static bool finish_read(const pdx_block_file *file, const pdx_read *read, pdx_error *err)
{
    uint64_t first = read->offset / file->block_bytes;
    size_t left = read->done_bytes;
    for (size_t i = 0; i < (size_t)read->part_count; i++) {
        uint8_t *data = read->parts[i].iov_base;
        size_t done = PDX_MIN(left, file->block_bytes);
        left -= done;
        if (done < file->block_bytes && !pdx_block_file_resume(file, first + i, data, done, err))
            return false;
        if (!pdx_block_file_check(file, first + i, data, err))
            return false;
    }
    return true;
}

static bool read_missing(pdx_fetch *fetch, const pdx_block_file *file, const uint64_t *blocks,
                         pdx_frame **frames, uint64_t missing, pdx_error *err)
{
    plan todo;
    make_plan(&todo, file, blocks, frames, missing);
    run_plan(fetch, file, &todo);
    for (size_t i = 0; i < todo.count; i++)
        if (!finish_read(file, &todo.reads[i], err))
            return false;
    pdx_cache_offer(fetch->cache, frames, missing);
    return true;
}

bool pdx_fetch_blocks(pdx_fetch *fetch, const pdx_block_file *file, pdx_block_kind kind,
                      const uint64_t *blocks, size_t count, pdx_frame **frames, pdx_error *err)
{
    PDX_ASSERT(count <= PDX_FETCH_MAX_BLOCKS);
    for (size_t i = 0; i < count; i++) {
        bool fresh = false;
        if (blocks[i] >= file->blocks)
            return pdx_damaged(file, blocks[i], "it lies outside the file", err);
        if (fetch->counting && !pdx_block_set_add(&fetch->seen, file->id, blocks[i], &fresh, err))
            return false;
        fetch->counts.needed[kind] += fresh;
    }
    uint64_t missing = 0;
    if (!pdx_cache_pin(fetch->cache, file->id, blocks, count, frames, &missing, err))
        return false;
    if (missing == 0 || read_missing(fetch, file, blocks, frames, missing, err))
        return true;
    pdx_fetch_release(fetch, frames, count);
    return false;
}

void pdx_fetch_reset(pdx_fetch *fetch)
{
    fetch->counts = (pdx_io_counts){0};
    pdx_block_set_clear(&fetch->seen);
}

void pdx_fetch_close(pdx_fetch *fetch)
{
    pdx_block_set_free(&fetch->seen);
}

bool pdx_fetch_open_alone(pdx_fetch *fetch, uint32_t block_bytes, size_t cache_bytes,
                          pdx_error *err)
{
    *fetch = (pdx_fetch){.cache = pdx_cache_create(block_bytes, cache_bytes, err)};
    return fetch->cache != NULL;
}

void pdx_fetch_close_alone(pdx_fetch *fetch)
{
    pdx_fetch_close(fetch);
    pdx_cache_free(fetch->cache);
    fetch->cache = NULL;
}
