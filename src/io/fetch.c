/* Getting blocks for a reader.
 *
 * A block that the cache lacks comes by a transfer: one vectored read of neighbouring blocks into
 * frames. For the blocks 3 4 5 9, of which 5 is cached, there are two transfers, of 3-4 and of 9.
 * A transfer is started, by a hint or by the fetch that needs it, and later each of its blocks is
 * claimed: the reader waits for the read, verifies the block and takes over the frame's pin. So
 * hints work even with no cache. What is never claimed goes to the cache when the query ends.
 *
 * Invariant: a frame reaches the caller, or any other user of the cache, only after its checksum
 * has been verified. */
#include "io/fetch.h"

#include "base/compiler.h"
#include "base/memory.h"
#include "io/system.h"

/* A longer run of neighbours is split, so that its first blocks need not wait for its last. */
enum { LONGEST_TRANSFER = PDX_FETCH_MAX_BLOCKS };

typedef struct pdx_transfer {
    struct pdx_transfer *next;            /* the next in the fetch's list */
    const pdx_block_file *file;           /* the file that is read */
    uint64_t first_block;                 /* the first of its read.part_count blocks */
    uint64_t misses;                      /* the fetch's `misses` when it started */
    unsigned unfinished;                  /* 1 while the ring holds the read */
    unsigned unclaimed;                   /* how many of `frames` are not NULL */
    pdx_read read;                        /* the read, and how much of it arrived */
    struct iovec parts[LONGEST_TRANSFER]; /* the data of the frames */
    pdx_frame *frames[LONGEST_TRANSFER];  /* a pinned frame for each block, NULL once claimed */
} transfer;

static pdx_ring *ring_of(const pdx_fetch *fetch)
{
    return fetch->task == NULL ? NULL : pdx_task_ring(fetch->task);
}

/* Makes one attempt without the ring, and returns whether every byte arrived. */
static bool read_now(pdx_read *read, int flags)
{
    ssize_t got = pdx_sys.read(read->fd, read->parts, read->part_count, (off_t)read->offset, flags);
    read->done_bytes = got > 0 ? (size_t)got : 0;
    return read->done_bytes == (size_t)read->part_count * read->parts->iov_len;
}

/* Starts the read of a transfer that has been built. NULL is allowed. */
static void launch(pdx_fetch *fetch, transfer *run)
{
    if (run == NULL)
        return;
    pdx_ring *ring = ring_of(fetch);
    run->read.part_count = (int)run->unclaimed;
    *(fetch->first == NULL ? &fetch->first : &fetch->last->next) = run;
    fetch->last = run;
    fetch->counts.reads++;
    fetch->counts.read_blocks += run->unclaimed;
    fetch->counts.read_bytes += (uint64_t)run->unclaimed * run->file->block_bytes;
    /* What the page cache holds is cheaper to take at once than through the ring. */
    if (ring == NULL) {
        read_now(&run->read, 0);
    } else if (run->file->direct || !read_now(&run->read, RWF_NOWAIT)) {
        run->unfinished = 1;
        fetch->unsubmitted = true;
        pdx_ring_queue(ring, &run->read);
    }
}

static transfer *open_transfer(const pdx_fetch *fetch, const pdx_block_file *file, uint64_t block,
                               pdx_error *err)
{
    transfer *run = pdx_alloc(sizeof *run, err);
    if (run == NULL)
        return NULL;
    run->file = file;
    run->first_block = block;
    run->misses = fetch->misses;
    run->read = (pdx_read){.fd = file->fd,
                           .parts = run->parts,
                           .offset = block * file->block_bytes,
                           .unfinished = &run->unfinished};
    return run;
}

/* Adds a block to the transfer being built in *run. If it does not fit there, that one is launched
 * and another begun. The caller launches the last, also after a failure. */
static bool add_block(pdx_fetch *fetch, const pdx_block_file *file, uint64_t block, transfer **run,
                      pdx_error *err)
{
    pdx_frame *frame = pdx_cache_take(fetch->cache, err);
    if (frame == NULL)
        return false;
    transfer *to = *run;
    if (to == NULL || to->unclaimed == LONGEST_TRANSFER ||
        to->first_block + to->unclaimed != block) {
        launch(fetch, to);
        *run = to = open_transfer(fetch, file, block, err);
    }
    if (to == NULL) {
        pdx_cache_unpin(fetch->cache, frame);
        return false;
    }
    to->parts[to->unclaimed] = (struct iovec){frame->data, file->block_bytes};
    to->frames[to->unclaimed++] = frame;
    fetch->ahead++;
    return true;
}

static void await_transfer(pdx_fetch *fetch, const transfer *run)
{
    if (run->unfinished == 0)
        return;
    pdx_task_await_reads(fetch->task, &run->unfinished);
    fetch->unsubmitted = false;
}

/* How much of block `i` of an ended transfer has arrived. */
static size_t arrived_bytes(const transfer *run, size_t i)
{
    size_t size_bytes = run->file->block_bytes, done = run->read.done_bytes;
    return PDX_MIN(done - PDX_MIN(done, i * size_bytes), size_bytes);
}

/* Reads whatever a short or failed read left out of block `i`, verifies it, and offers it. */
static bool complete(pdx_fetch *fetch, const transfer *run, size_t i, pdx_error *err)
{
    const pdx_block_file *file = run->file;
    uint64_t block = run->first_block + i;
    uint8_t *data = run->frames[i]->data;
    size_t done = arrived_bytes(run, i);
    if ((done < file->block_bytes && !pdx_block_file_resume(file, block, data, done, err)) ||
        !pdx_block_file_check(file, block, data, err))
        return false;
    pdx_cache_offer(fetch->cache, run->frames[i], pdx_block_key(file->id, block));
    return true;
}

/* Takes frame `i` out of a transfer, which is freed with its last. It follows `before` in the list,
 * or is the first if that is NULL. */
static pdx_frame *detach(pdx_fetch *fetch, transfer *before, transfer *run, size_t i)
{
    pdx_frame *frame = run->frames[i];
    run->frames[i] = NULL;
    pdx_block_set_remove(&fetch->hinted, pdx_block_key(run->file->id, run->first_block + i));
    fetch->ahead--;
    if (--run->unclaimed == 0) {
        *(before == NULL ? &fetch->first : &before->next) = run->next;
        if (fetch->last == run)
            fetch->last = before;
        pdx_free(run);
    }
    return frame;
}

/* The pinned frame of a block that some transfer brings. */
static pdx_frame *claim(pdx_fetch *fetch, const pdx_block_file *file, uint64_t block,
                        pdx_error *err)
{
    transfer *before = NULL;
    for (transfer *run = fetch->first; run != NULL; before = run, run = run->next) {
        uint64_t i = block - run->first_block;
        if (i >= LONGEST_TRANSFER || run->file != file || run->frames[i] == NULL)
            continue;
        await_transfer(fetch, run);
        return complete(fetch, run, i, err) ? detach(fetch, before, run, i) : NULL;
    }
    PDX_ASSERT(false);
    return NULL;
}

/* Gives up the oldest transfer. Damage in a block that nobody has asked for is no error. */
static void retire_first(pdx_fetch *fetch)
{
    transfer *run = fetch->first;
    await_transfer(fetch, run);
    for (size_t i = 0, left = run->unclaimed; left > 0; i++) {
        if (run->frames[i] == NULL)
            continue;
        if (pdx_cache_keeps(fetch->cache) && arrived_bytes(run, i) == run->file->block_bytes)
            (void)complete(fetch, run, i, &(pdx_error){0});
        left--;
        pdx_cache_unpin(fetch->cache, detach(fetch, NULL, run, i));
    }
}

void pdx_fetch_settle(pdx_fetch *fetch)
{
    while (fetch->first != NULL)
        retire_first(fetch);
    pdx_block_set_clear(&fetch->hinted);
}

/* Hints that the reader has passed over must not use up the allowance for good. So the oldest
 * transfer gives way, if it has ended and the reader has since gone on to miss other blocks. */
static bool has_room_ahead(pdx_fetch *fetch)
{
    const transfer *oldest = fetch->first;
    if (fetch->ahead >= fetch->most_ahead && oldest != NULL && oldest->unfinished == 0 &&
        oldest->misses < fetch->misses)
        retire_first(fetch);
    return fetch->ahead < fetch->most_ahead;
}

/* The blocks are `first` and those after it, unless `blocks` lists them. */
static void hint(pdx_fetch *fetch, const pdx_block_file *file, const uint64_t *blocks,
                 uint64_t first, uint64_t count)
{
    transfer *run = NULL;
    pdx_error ignored;
    ignored.code = PDX_OK;
    for (uint64_t i = 0; i < count && fetch->most_ahead > 0; i++) {
        uint64_t block = blocks != NULL ? blocks[i] : first + i;
        uint64_t key = pdx_block_key(file->id, block);
        bool fresh = false;
        if (block >= file->blocks || pdx_cache_holds(fetch->cache, key))
            continue;
        if (ring_of(fetch) == NULL || !has_room_ahead(fetch) ||
            !pdx_block_set_add(&fetch->hinted, key, &fresh, &ignored))
            break;
        if (fresh && !add_block(fetch, file, block, &run, &ignored)) {
            pdx_block_set_remove(&fetch->hinted, key);
            break;
        }
    }
    launch(fetch, run);
}

void pdx_fetch_ahead(pdx_fetch *fetch, const pdx_block_file *file, const uint64_t *blocks,
                     size_t count)
{
    hint(fetch, file, blocks, 0, count);
}

void pdx_fetch_ahead_range(pdx_fetch *fetch, const pdx_block_file *file, uint64_t first,
                           uint64_t count)
{
    if (first < file->blocks)
        hint(fetch, file, NULL, first, PDX_MIN(count, file->blocks - first));
}

bool pdx_fetch_is_idle(const pdx_fetch *fetch)
{
    pdx_ring *ring = ring_of(fetch);
    return fetch->most_ahead > 0 && ring != NULL && pdx_ring_outstanding(ring) == 0;
}

/* Fills in the frames that are NULL. All reads are started before the first is waited for. */
static bool read_missing(pdx_fetch *fetch, const pdx_block_file *file, const uint64_t *blocks,
                         size_t count, pdx_frame **frames, pdx_error *err)
{
    transfer *run = NULL;
    bool ok = true;
    fetch->misses++;
    for (size_t i = 0; ok && i < count; i++)
        if (frames[i] == NULL &&
            !pdx_block_set_has(&fetch->hinted, pdx_block_key(file->id, blocks[i])))
            ok = add_block(fetch, file, blocks[i], &run, err);
    launch(fetch, run);
    for (size_t i = 0; ok && i < count; i++) {
        if (frames[i] == NULL)
            frames[i] = claim(fetch, file, blocks[i], err);
        ok = frames[i] != NULL;
    }
    for (size_t i = 0; !ok && i < count; i++)
        if (frames[i] != NULL)
            pdx_cache_unpin(fetch->cache, frames[i]);
    if (!ok)
        pdx_fetch_settle(fetch);
    return ok;
}

/* For hints that no wait has taken to the kernel. */
static void submit_hints(pdx_fetch *fetch)
{
    pdx_ring *ring = ring_of(fetch);
    if (ring != NULL)
        pdx_ring_turn(ring, false);
    fetch->unsubmitted = false;
}

bool pdx_fetch_blocks(pdx_fetch *fetch, const pdx_block_file *file, pdx_block_kind kind,
                      const uint64_t *blocks, size_t count, pdx_frame **frames, pdx_error *err)
{
    PDX_ASSERT(count <= PDX_FETCH_MAX_BLOCKS);
    for (size_t i = 0; i < count; i++) {
        bool fresh = false;
        if (blocks[i] >= file->blocks)
            return pdx_damaged(file, blocks[i], "it lies outside the file", err);
        if (fetch->counting &&
            !pdx_block_set_add(&fetch->seen, pdx_block_key(file->id, blocks[i]), &fresh, err))
            return false;
        fetch->counts.needed[kind] += fresh;
    }
    bool missing = false;
    for (size_t i = 0; i < count; i++) {
        frames[i] = pdx_cache_find(fetch->cache, pdx_block_key(file->id, blocks[i]));
        missing |= frames[i] == NULL;
    }
    if (missing && !read_missing(fetch, file, blocks, count, frames, err))
        return false;
    if (fetch->unsubmitted)
        submit_hints(fetch);
    return true;
}

void pdx_fetch_reset(pdx_fetch *fetch)
{
    fetch->counts = (pdx_io_counts){0};
    pdx_block_set_clear(&fetch->seen);
}

void pdx_fetch_close(pdx_fetch *fetch)
{
    PDX_ASSERT(fetch->first == NULL);
    pdx_block_set_free(&fetch->seen);
    pdx_block_set_free(&fetch->hinted);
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
