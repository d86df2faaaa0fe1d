#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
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

Test(cache, lets_the_least_recently_used_block_go, .init = write_file)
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

Test(fetch, names_a_block_that_is_in_the_wrong_place, .init = write_file)
{
    pdx_error err = {0};
    size_t size = 0;
    char *bytes = test_read(test_path("blocks"), &size);
    memcpy(bytes + 7 * BLOCK, bytes + 8 * BLOCK, BLOCK);
    test_write("blocks", bytes, size);
    free(bytes);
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
