#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/threads.h"
#include "io/block_writer.h"
#include "io/system.h"
#include "io/view.h"
#include "support/random.h"
#include "support/scratch.h"

enum { BLOCK = 4096, PAYLOAD = BLOCK - PDX_CHECKSUM_BYTES, BLOCKS = 200 };

static uint8_t content[BLOCKS * PAYLOAD];

static void write_file(void)
{
    pdx_error err = {0};
    pdx_extent extent;
    test_random random = {1};
    for (size_t i = 0; i < sizeof content; i++)
        content[i] = (uint8_t)test_random_next(&random);
    pdx_block_writer *out = pdx_block_writer_create(test_path("blocks"), BLOCK, &err);
    test_ok(out != NULL && pdx_block_writer_extent(out, content, sizeof content, &extent, &err) &&
                pdx_block_writer_finish(out, &err),
            &err);
    pdx_block_writer_free(out);
}

static pdx_block_file *open_file(bool direct)
{
    pdx_error err = {0};
    pdx_block_file *file = pdx_block_file_open(test_path("blocks"), BLOCK, BLOCKS, direct, &err);
    test_ok(file != NULL, &err);
    return file;
}

static bool fetch_right(pdx_fetch *fetch, const pdx_block_file *file, const uint64_t *blocks,
                        size_t count, pdx_error *err)
{
    pdx_frame *frames[PDX_FETCH_MAX_BLOCKS];
    if (!pdx_fetch_blocks(fetch, file, PDX_BLOCK_LIST, blocks, count, frames, err))
        return false;
    bool right = true;
    for (size_t i = 0; i < count; i++)
        right &= memcmp(frames[i]->data, content + blocks[i] * PAYLOAD, PAYLOAD) == 0;
    pdx_fetch_release(fetch, frames, count);
    return right;
}

Test(fetch, reads_neighbours_together_and_counts_each_block_once, .init = write_file)
{
    pdx_error err = {0};
    pdx_block_file *file = open_file(true);
    pdx_fetch fetch = {.cache = pdx_cache_create(BLOCK, PDX_MIB, &err), .counting = true};
    test_ok(fetch_right(&fetch, file, (uint64_t[]){3, 4, 5, 9}, 4, &err), &err);
    cr_assert_eq(fetch.counts.reads, 2);
    test_ok(fetch_right(&fetch, file, (uint64_t[]){5, 6, 9}, 3, &err), &err);
    cr_assert_eq(fetch.counts.needed[PDX_BLOCK_LIST], 5);
    cr_assert_eq(fetch.counts.read_bytes, 5 * BLOCK);
    pdx_fetch_reset(&fetch);
    test_ok(fetch_right(&fetch, file, (uint64_t[]){5, 6}, 2, &err), &err);
    cr_assert_eq(fetch.counts.needed[PDX_BLOCK_LIST], 2);
    cr_assert_eq(fetch.counts.reads, 0);
    pdx_fetch_close_alone(&fetch);
    pdx_block_file_close(file);
}

Test(cache, spares_a_block_that_was_used_again, .init = write_file)
{
    pdx_error err = {0};
    pdx_block_file *file = open_file(false);
    pdx_fetch fetch = {.cache = pdx_cache_create(BLOCK, 4 * BLOCK, &err)}; /* holds three */
    const uint64_t order[] = {1, 2, 3, 1, 4, 1, 3, 2};
    const uint64_t reads[] = {1, 2, 3, 3, 4, 4, 4, 5};
    for (size_t i = 0; i < 8; i++) {
        test_ok(fetch_right(&fetch, file, &order[i], 1, &err), &err);
        cr_assert_eq(fetch.counts.reads, reads[i]);
    }
    pdx_fetch_close_alone(&fetch);
    pdx_block_file_close(file);
}

static void damage_block_seven(void)
{
    size_t size = 0;
    char *bytes = test_read(test_path("blocks"), &size);
    memcpy(bytes + 7 * BLOCK, bytes + 8 * BLOCK, BLOCK);
    test_write("blocks", bytes, size);
    free(bytes);
}

Test(fetch, names_a_block_that_is_in_the_wrong_place, .init = write_file)
{
    pdx_error err = {0};
    damage_block_seven();
    pdx_block_file *file = open_file(false);
    pdx_fetch fetch;
    test_ok(pdx_fetch_open_alone(&fetch, BLOCK, 0, &err), &err);
    cr_assert_not(fetch_right(&fetch, file, (uint64_t[]){6, 7, 8}, 3, &err));
    cr_assert_eq(err.code, PDX_ERR_CORRUPT);
    cr_assert_not_null(strstr(err.message, "blocks: block 7 is damaged"));
    pdx_fetch_close_alone(&fetch);
    pdx_block_file_close(file);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(view, copies_across_blocks, .init = write_file)
{
    static uint8_t copy[3 * BLOCK];
    pdx_error err = {0};
    pdx_fetch fetch;
    test_random random = {2};
    test_ok(pdx_fetch_open_alone(&fetch, BLOCK, 0, &err), &err);
    pdx_block_file *file = open_file(false);
    pdx_view view = {&fetch, file, {0, sizeof content}, .kind = PDX_BLOCK_NAME};
    for (int i = 0; i < 100; i++) {
        size_t size = test_random_below(&random, sizeof copy);
        size_t offset = test_random_below(&random, (uint32_t)(sizeof content - size));
        test_ok(pdx_view_copy(&view, offset, copy, size, &err), &err);
        cr_assert_arr_eq(copy, content + offset, size);
    }
    cr_assert_not(pdx_view_copy(&view, sizeof content - 1, copy, 2, &err));
    pdx_view_release(&view);
    pdx_fetch_close_alone(&fetch);
    pdx_block_file_close(file);
}

typedef struct crowd {
    const pdx_block_file *file;
    pdx_cache *cache;
    uint64_t next, right;
    unsigned waiting, most_waiting;
} crowd;

static void take_turns(void *context, pdx_task *task)
{
    crowd *self = context;
    pdx_error err = {0};
    pdx_fetch fetch = {.cache = self->cache, .task = task};
    while (self->next < BLOCKS) {
        uint64_t block = self->next++;
        self->waiting++;
        self->most_waiting =
            self->waiting > self->most_waiting ? self->waiting : self->most_waiting;
        bool right = fetch_right(&fetch, self->file, &block, 1, &err);
        self->right += right;
        self->waiting--;
    }
}

Test(tasks, keep_many_reads_in_flight, .init = write_file)
{
    pdx_error err = {0};
    pdx_ring *ring = NULL;
    int refusal = 0;
    pdx_block_file *file = open_file(true);
    crowd self = {file, .cache = pdx_cache_create(BLOCK, 0, &err)};
    test_ok(pdx_ring_open(8, &ring, &refusal, &err), &err);
    if (ring == NULL || !file->direct) {
        pdx_ring_close(ring);
        pdx_cache_free(self.cache);
        pdx_block_file_close(file);
        cr_skip_test("this system refuses %s", refusal != 0 ? "io_uring" : "direct I/O");
    }
    test_ok(pdx_tasks_run(&(pdx_tasks_options){ring, 8, 8, &self, .body = take_turns}, &err), &err);
    cr_assert_eq(self.right, BLOCKS);
    cr_assert_eq(self.most_waiting, 8);
    pdx_ring_close(ring);
    pdx_cache_free(self.cache);
    pdx_block_file_close(file);
}

/* Runs one task on a ring, with a fetch that heeds hints, over the direct file. */
typedef struct reader {
    void (*script)(struct reader *self);
    const pdx_block_file *file;
    pdx_fetch fetch;
    pdx_error err;
} reader;

static void run_script(void *context, pdx_task *task)
{
    reader *self = context;
    self->fetch.task = task;
    self->script(self);
    pdx_fetch_settle(&self->fetch);
}

static void read_ahead(void (*script)(reader *self), size_t cache_bytes, size_t most_ahead)
{
    pdx_ring *ring = NULL;
    int refusal = 0;
    pdx_block_file *file = open_file(true);
    reader self = {script, file, .fetch = {.counting = true, .most_ahead = most_ahead}};
    self.fetch.cache = pdx_cache_create(BLOCK, cache_bytes, &self.err);
    test_ok(pdx_ring_open(8, &ring, &refusal, &self.err), &self.err);
    if (ring != NULL)
        cr_assert(
            pdx_tasks_run(&(pdx_tasks_options){ring, 8, 1, &self, .body = run_script}, &self.err));
    pdx_ring_close(ring);
    pdx_fetch_close_alone(&self.fetch);
    pdx_block_file_close(file);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
    if (refusal != 0)
        cr_skip_test("this system refuses io_uring");
}

static void expect_block(reader *self, uint64_t block)
{
    test_ok(fetch_right(&self->fetch, self->file, &block, 1, &self->err), &self->err);
}

static void hint_and_claim(reader *self)
{
    const pdx_io_counts *counts = &self->fetch.counts;
    pdx_fetch_ahead(&self->fetch, self->file, (uint64_t[]){3, 4, 90, BLOCKS}, 4);
    pdx_fetch_ahead_range(&self->fetch, self->file, 4, 3);
    cr_assert(counts->reads == 3 && counts->read_blocks == 5 &&
              counts->needed[PDX_BLOCK_LIST] == 0);
    if (self->file->direct)
        cr_assert_eq(pdx_ring_outstanding(pdx_task_ring(self->fetch.task)), 3);
    test_ok(fetch_right(&self->fetch, self->file, (uint64_t[]){2, 4, 5}, 3, &self->err),
            &self->err);
    expect_block(self, 3);
    cr_assert(counts->read_blocks == 6 && counts->needed[PDX_BLOCK_LIST] == 4);
    pdx_fetch_settle(&self->fetch);
    expect_block(self, 90);
    cr_assert_eq(counts->read_blocks, pdx_cache_keeps(self->fetch.cache) ? 6 : 7);
}

Test(hints, are_read_once_and_needed_only_when_fetched, .init = write_file)
{
    read_ahead(hint_and_claim, 0, 16);
    read_ahead(hint_and_claim, PDX_MIB, 16);
}

static void hint_at_random(reader *self)
{
    test_random random = {3};
    bool fetched[BLOCKS] = {0};
    uint64_t distinct = 0;
    for (int i = 0; i < 300; i++) {
        uint64_t block = test_random_below(&random, BLOCKS);
        pdx_fetch_ahead_range(&self->fetch, self->file, block, test_random_below(&random, 40));
        cr_assert_leq(self->fetch.ahead, self->fetch.most_ahead);
        block = (block + test_random_below(&random, 8)) % BLOCKS;
        expect_block(self, block);
        distinct += !fetched[block];
        fetched[block] = true;
    }
    cr_assert_eq(self->fetch.counts.needed[PDX_BLOCK_LIST], distinct);
}

Test(hints, change_no_block_and_keep_their_allowance, .init = write_file)
{
    read_ahead(hint_at_random, 0, 5);
    read_ahead(hint_at_random, 8 * BLOCK, 64);
}

static void hint_at_damage(reader *self)
{
    pdx_fetch_ahead_range(&self->fetch, self->file, 6, 3);
    expect_block(self, 8);
    pdx_fetch_settle(&self->fetch);
    pdx_fetch_ahead_range(&self->fetch, self->file, 6, 3);
    cr_assert_not(fetch_right(&self->fetch, self->file, (uint64_t[]){6, 7}, 2, &self->err));
    cr_assert_eq(self->err.code, PDX_ERR_CORRUPT);
    self->err.code = PDX_OK;
}

Test(hints, damage_is_an_error_only_in_a_block_that_is_fetched, .init = write_file)
{
    damage_block_seven();
    read_ahead(hint_at_damage, PDX_MIB, 16);
}

static bool fetch_many(void *context, size_t item, unsigned thread, pdx_error *err)
{
    (void)thread;
    const crowd *all = context;
    pdx_fetch fetch = {.cache = all->cache};
    test_random random = {item + 1};
    bool right = true;
    for (int i = 0; right && i < 5000; i++)
        right =
            fetch_right(&fetch, all->file, (uint64_t[]){test_random_below(&random, 12)}, 1, err);
    return right;
}

Test(cache, gives_each_thread_the_right_block_while_others_evict, .init = write_file)
{
    pdx_error err = {0};
    pdx_block_file *file = open_file(false);
    crowd all = {file, .cache = pdx_cache_create(BLOCK, 8 * BLOCK, &err)};
    test_ok(pdx_parallel_for(4, 4, fetch_many, &all, &err), &err);
    pdx_cache_free(all.cache);
    pdx_block_file_close(file);
}

/* Like a device that wants aligned reads, and cuts the first two short inside a block. */
static ssize_t read_strictly(int fd, const struct iovec *parts, int count, off_t offset, int flags)
{
    static int calls;
    errno = EINVAL;
    if (offset % BLOCK != 0)
        return -1;
    ssize_t got = preadv2(fd, parts, count, offset, flags);
    calls++;
    return calls > 2 ? got : 100 + (calls - 1) * BLOCK;
}

Test(block_file, a_short_direct_read_goes_on_from_the_start_of_its_block, .init = write_file)
{
    static uint8_t blocks[3 * BLOCK];
    pdx_error err = {0};
    pdx_block_file *file = open_file(false);
    file->direct = true;
    pdx_sys.read = read_strictly;
    test_ok(pdx_block_file_read(file, 5, 3, blocks, &err), &err);
    for (size_t i = 0; i < 3; i++)
        cr_assert_arr_eq(blocks + i * BLOCK, content + (5 + i) * PAYLOAD, PAYLOAD);
    pdx_block_file_close(file);
}
