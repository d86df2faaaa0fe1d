/* The id table against a scan of the same ids in memory, and the sorter against qsort. */
#include <stdio.h>
#include <stdlib.h>

#include "base/compiler.h"
#include "index/docnames/docnames_writer.h"
#include "index/ids/id_table.h"
#include "index/ids/id_writer.h"
#include "index/ids/pair_sorter.h"
#include "support/random.h"
#include "support/scratch.h"

enum { MOST_DOCUMENTS = 20000, NO_PLACE = MOST_DOCUMENTS };

/* An id is made from a number. */
typedef struct segment {
    uint32_t documents, block_bytes;
    bool placed, long_ids;
    size_t memory_bytes;
    uint32_t numbers[MOST_DOCUMENTS]; /* that of the id at each place */
    uint32_t docs[MOST_DOCUMENTS];    /* the docid at each place */
    uint64_t deleted[MOST_DOCUMENTS / 64 + 1];
    pdx_docnames_summary names_summary;
    pdx_id_summary summary;
    uint64_t blocks, digest;
    pdx_block_file *file;
    pdx_docnames names;
    pdx_id_table *table;
    pdx_fetch fetch;
    pdx_error err;
    /* The search under way. */
    uint32_t number, next_place; /* what it wants, and the place of the hit that is due */
} segment;

/* Long ones differ only in their last bytes. */
static pdx_bytes id_of(const segment *self, uint32_t number)
{
    static char id[PDX_MAX_ID_BYTES + 1];
    int digits = self->long_ids && number % 2 == 0 ? PDX_MAX_ID_BYTES - 1 : 1;
    return (pdx_bytes){(const uint8_t *)id,
                       (size_t)snprintf(id, sizeof id, "d%0*u", digits, number)};
}

/* Numbers are drawn below `range`, or are 0, 1, 2... if that is 0. */
static void make_ids(segment *self, uint32_t range)
{
    test_random random = {self->documents};
    for (uint32_t place = 0; place < self->documents; place++) {
        uint32_t other = self->placed ? test_random_below(&random, place + 1) : place;
        self->numbers[place] = range > 0 ? test_random_below(&random, range) : place;
        self->docs[place] = self->docs[other];
        self->docs[other] = place;
        self->deleted[place / 64] |= (uint64_t)(test_random_below(&random, 4) == 0) << place % 64;
    }
}

static void write_segment(segment *self)
{
    static uint32_t places[MOST_DOCUMENTS];
    pdx_error *err = &self->err;
    pdx_temp_dir temp = {.path = test_dir()};
    pdx_resources resources = {.memory_bytes = self->memory_bytes, .threads = 1};
    pdx_spool order = {0};
    test_remove(test_path("ids"));
    pdx_block_writer *out = pdx_block_writer_create(test_path("ids"), self->block_bytes, err);
    pdx_docnames_writer *names = pdx_docnames_writer_create(&temp, err);
    pdx_id_writer *ids = pdx_id_writer_create(&temp, err);
    bool ok = pdx_spool_open(&order, &temp, err) && !pdx_failed(err);
    for (uint32_t place = 0; ok && place < self->documents; place++) {
        pdx_bytes id = id_of(self, self->numbers[place]);
        places[self->docs[place]] = place;
        ok = pdx_docnames_writer_add(names, id, err) && pdx_id_writer_name(ids, id, err);
    }
    for (uint32_t doc = 0; ok && self->placed && doc < self->documents; doc++)
        ok = pdx_spool_put_varint(&order.out, places[doc], err) &&
             pdx_id_writer_place(ids, places[doc], err);
    test_ok(ok && pdx_docnames_writer_finish(names, out, &self->names_summary, err) &&
                (!self->placed || pdx_name_order_write(&order, self->documents, out,
                                                       &self->names_summary.order, err)) &&
                pdx_id_writer_finish(ids, &resources, out, &self->summary, err) &&
                pdx_block_writer_finish(out, err),
            err);
    self->blocks = pdx_block_writer_count(out);
    self->digest = pdx_block_writer_digest(out);
    pdx_spool_close(&order);
    pdx_id_writer_free(ids);
    pdx_docnames_writer_free(names);
    pdx_block_writer_free(out);
}

static void open_segment(segment *self)
{
    pdx_error *err = &self->err;
    self->file = pdx_block_file_open(test_path("ids"), self->block_bytes, self->blocks, false, err);
    test_ok(
        self->file != NULL &&
            pdx_docnames_open(&self->names, self->file, &self->names_summary, err) &&
            (self->table = pdx_id_table_open(self->file, &self->summary, self->documents, err)) &&
            pdx_fetch_open_alone(&self->fetch, self->block_bytes, PDX_MIB, err),
        err);
    self->fetch.counting = true;
}

static void close_segment(segment *self)
{
    pdx_fetch_close_alone(&self->fetch);
    pdx_id_table_close(self->table);
    pdx_docnames_close(&self->names);
    pdx_block_file_close(self->file);
}

static pdx_id_search search_of(segment *self)
{
    return (pdx_id_search){self->table, &self->names, self->deleted, &self->fetch};
}

static bool check(segment *self)
{
    pdx_id_search search = search_of(self);
    pdx_name_order order = {
        {&self->fetch, self->file, self->names_summary.order, .kind = PDX_BLOCK_NAME},
        self->documents};
    bool ok = pdx_id_table_check(&search, &order, NULL, &self->err);
    pdx_view_release(&order.view);
    return ok;
}

/* The oracle: the last live place before `place` that has the number. */
static uint32_t place_before(const segment *self, uint32_t place)
{
    while (place-- > 0)
        if (self->numbers[place] == self->number &&
            !(self->deleted[self->docs[place] / 64] >> self->docs[place] % 64 & 1))
            return place;
    return NO_PLACE;
}

static bool expect_hit(void *context, pdx_id_hit hit, pdx_error *err)
{
    segment *self = context;
    if (hit.place != self->next_place || hit.doc != self->docs[hit.place])
        return pdx_fail(err, PDX_ERR_USAGE, "a false hit for %u at %u", self->number, hit.place);
    self->next_place = place_before(self, hit.place);
    return true;
}

/* Searches for all numbers below `range`, and returns the most blocks that one took. */
static uint64_t expect_numbers(segment *self, uint32_t range)
{
    uint64_t most = 0;
    pdx_id_search search = search_of(self);
    for (self->number = 0; self->number < range; self->number++) {
        self->next_place = place_before(self, self->documents);
        pdx_fetch_reset(&self->fetch);
        if (!pdx_id_table_find(&search, id_of(self, self->number), expect_hit, self, &self->err) ||
            self->next_place != NO_PLACE)
            cr_assert_fail("id %u: %s", self->number, self->err.message);
        most = PDX_MAX(most, self->fetch.counts.needed[PDX_BLOCK_NAME]);
    }
    return most;
}

static uint64_t round_trip(segment *self, uint32_t range, uint32_t searched)
{
    self->memory_bytes = 2 * PDX_MIB;
    make_ids(self, range);
    write_segment(self);
    open_segment(self);
    uint64_t most = expect_numbers(self, searched);
    test_ok(check(self), &self->err);
    close_segment(self);
    return most;
}

/* One id in a hundred shares its key with another, and as many unknown ones meet a key. */
Test(id_table, finds_distinct_ids_in_two_blocks)
{
    static const uint32_t sizes[][2] = {{1, 4096}, {2, 512}, {300, 65536}, {4000, 512}};
    static segment self;
    for (size_t i = 0; i < 2 * PDX_COUNT_OF(sizes); i++) {
        self = (segment){sizes[i / 2][0], sizes[i / 2][1], .placed = i % 2};
        cr_assert_leq(round_trip(&self, 0, self.documents + 1000), 2);
    }
}

Test(id_table, gives_every_live_document_of_a_repeated_id_the_last_first)
{
    static const uint32_t ranges[] = {1, 7, 1500};
    static segment self;
    for (size_t i = 0; i < 2 * PDX_COUNT_OF(ranges); i++) {
        self = (segment){3000, 512, .placed = i % 2};
        (void)round_trip(&self, ranges[i / 2], ranges[i / 2] + 100);
    }
}

Test(id_table, tells_the_longest_ids_apart)
{
    static segment self = {30, 4096, .long_ids = true};
    (void)round_trip(&self, 20, 40);
}

Test(id_table, is_small_and_the_same_in_any_memory)
{
    static segment self = {MOST_DOCUMENTS, 4096, .placed = true};
    (void)round_trip(&self, 0, 100);
    cr_assert_leq(8 * pdx_id_stored_bytes(&self.summary, 4096), MOST_DOCUMENTS * (2 * 15 + 12));
    uint64_t digest = self.digest;
    self.memory_bytes = 64 * PDX_KIB;
    write_segment(&self);
    cr_assert_eq(self.digest, digest);
}

static bool ignore_hit(void *context, pdx_id_hit hit, pdx_error *err)
{
    (void)err;
    return hit.doc < ((const segment *)context)->documents;
}

/* The block's checksum is put right, so only the check of its contents can tell. */
Test(id_table, any_changed_bit_of_a_full_page_or_a_fence_fails_the_check)
{
    static segment self = {700, 512, .placed = true};
    (void)round_trip(&self, 600, 1);
    size_t size = 0;
    uint8_t *bytes = (uint8_t *)test_read(test_path("ids"), &size);
    test_random random = {1};
    for (uint32_t round = 0; round < 150; round++) {
        bool fence = round % 10 == 0;
        uint64_t block =
            fence ? self.summary.fences.first_block : self.summary.pages.first_block + round % 3;
        uint32_t bit = test_random_below(&random, fence ? 3 * 64 : round % 4 == 0 ? 100 : 8 * 490);
        uint8_t *page = bytes + block * 512;
        page[bit / 8] ^= (uint8_t)(1 << bit % 8);
        pdx_store64(page + 504, pdx_block_checksum(page, 504, block));
        (void)test_write("ids", bytes, size);
        page[bit / 8] ^= (uint8_t)(1 << bit % 8);
        pdx_store64(page + 504, pdx_block_checksum(page, 504, block));
        self.err = (pdx_error){0};
        open_segment(&self);
        pdx_id_search search = search_of(&self);
        for (uint32_t number = 0; number < 600; number += 13)
            (void)pdx_id_table_find(&search, id_of(&self, number), ignore_hit, &self,
                                    &(pdx_error){0});
        cr_expect(!check(&self) && self.err.code == PDX_ERR_CORRUPT, "round %u, bit %u", round,
                  bit);
        close_segment(&self);
    }
    free(bytes);
}

static int compare_pairs(const void *left, const void *right)
{
    const pdx_key_value *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->value > b->value) - (a->value < b->value);
}

/* A run holds 768 pairs. */
Test(pair_sorter, sorts_as_qsort_does)
{
    static const size_t counts[] = {0, 1, 767, 768, 769, 1536, 5000, 20000};
    static pdx_key_value pairs[20000];
    test_random random = {2};
    pdx_temp_dir temp = {.path = test_dir()};
    for (size_t round = 0; round < 3 * PDX_COUNT_OF(counts); round++) {
        pdx_error err = {0};
        pdx_pair_sorter *sorter = pdx_pair_sorter_create(16 * PDX_KIB, &temp, &err);
        size_t count = counts[round / 3], read = 0, shift = round % 3 * 31;
        for (size_t i = 0; !pdx_failed(&err) && i < count; i++) {
            pairs[i].key = test_random_next(&random) >> shift;
            pairs[i].value = test_random_next(&random) >> shift;
            (void)pdx_pair_sorter_add(sorter, pairs[i], &err);
        }
        test_ok(!pdx_failed(&err) && pdx_pair_sorter_seal(sorter, &err), &err);
        qsort(pairs, count, sizeof *pairs, compare_pairs);
        for (pdx_key_value pair; pdx_pair_sorter_next(sorter, &pair, &err); read++)
            if (read == count || compare_pairs(&pair, &pairs[read]) != 0)
                cr_assert_fail("round %zu, pair %zu", round, read);
        cr_assert(read == count && !pdx_failed(&err));
        pdx_pair_sorter_free(sorter);
    }
}
