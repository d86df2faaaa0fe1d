/* Threads that read ahead must change nothing: not the documents, the notices or the errors. */
#include <unistd.h>

#include "base/memory.h"
#include "support/packing.h"
#include "support/random.h"
#include "support/reading.h"

static pdx_bytes random_rows(test_random *random, size_t size_bytes)
{
    char *text = (char *)test_times("r\tabcdefghijklmnopqrstuvwxyzabc\n", size_bytes / 32 + 1);
    for (size_t i = 2; i < size_bytes; i += 32)
        text[i] = (char)('a' + test_random_below(random, 26));
    return (pdx_bytes){(const uint8_t *)text, size_bytes / 32 * 32};
}

static void write_bytes(const char *name, pdx_bytes content)
{
    test_write(name, content.data, content.size);
}

/* Small and large, plain and compressed, with sizes on and off the boundaries of chunks. */
static void write_collection(void)
{
    static const size_t sizes[] = {64, 3000, 65536, 40, 131072, 700000, 0};
    test_random random = {5};
    test_make_directory("d");
    for (size_t i = 0; i < 42; i++) {
        pdx_bytes rows = random_rows(&random, sizes[i % PDX_COUNT_OF(sizes)]);
        size_t packer = i % (TEST_COMPRESS + 2);
        write_bytes(test_format("d/%02zu.tsv", i), packer > TEST_COMPRESS || rows.size == 0
                                                       ? rows
                                                       : test_pack((test_packer)packer, rows));
    }
    for (size_t i = 0; i < 300; i++)
        write_bytes(test_format("d/s%03zu.tsv", i), random_rows(&random, 32 + i));
    pdx_bytes zip = test_archive(true, (const char *[]){"n", "zipped", NULL});
    write_bytes("d/07.zip", zip);
    write_bytes("d/09.gz", test_pack(TEST_GZIP, zip));
    write_bytes("d/11.gz", test_pack(TEST_GZIP, pdx_string(test_times("\1", 900000))));
    cr_assert_eq(symlink("nowhere", test_path("d/13.link")), 0);
}

/* Returns the reading without assistance. */
static test_reading expect_same(pdx_reader_options options)
{
    /* Too little for a lane, too little for xz, and enough for all. */
    static const size_t budgets[] = {PDX_MIB, 4 * PDX_MIB, 64 * PDX_MIB};
    test_reading alone = test_read_path(test_path("d"), options);
    alone.records = test_format("%s", alone.records);
    alone.notices = test_format("%s", alone.notices);
    for (unsigned i = 0; i < PDX_COUNT_OF(budgets); i++) {
        options.threads = 2 + i;
        options.prefetch_bytes = budgets[i];
        test_reading got = test_read_path(test_path("d"), options);
        cr_assert_str_eq(got.err.message, alone.err.message);
        cr_assert(strcmp(got.records, alone.records) == 0, "budget %u", i);
        cr_assert_str_eq(got.notices, alone.notices);
        cr_assert(pdx_failed(&got.err) || (memcmp(&got.counts, &alone.counts,
                                                  offsetof(pdx_reader_counts, impact_scale)) == 0 &&
                                           got.counts.impact_scale == alone.counts.impact_scale));
    }
    return alone;
}

Test(prefetch, changes_nothing_that_is_read)
{
    write_collection();
    test_reading whole = expect_same(DEFAULTS);
    cr_assert(!pdx_failed(&whole.err) && whole.counts.documents > 100000, "%s", whole.err.message);
    cr_assert_eq(whole.counts.done_bytes, whole.counts.total_bytes);
    uint64_t documents = 0;
    for (unsigned shard = 0; shard < 3; shard++)
        documents += expect_same(WITH(.shard = shard, .shards = 3)).counts.documents;
    cr_assert_eq(documents, whole.counts.documents);
}

Test(prefetch, faults_are_met_in_order_and_in_the_same_words)
{
    test_random random = {6};
    pdx_bytes packed = test_pack(TEST_GZIP, random_rows(&random, 900000));
    test_make_directory("d");
    write_bytes("d/a.tsv", packed);
    write_bytes("d/b.tsv", (pdx_bytes){packed.data, packed.size / 4 * 3});
    write_bytes("d/c.tsv", test_flipped(packed, 20));
    test_expect_failure(expect_same(DEFAULTS), PDX_ERR_INPUT, "b.tsv: the gzip data is truncated");
    write_bytes("d/b.tsv", test_pack(TEST_XZ, random_rows(&random, 64)));
    test_expect_failure(expect_same(WITH(.memory_bytes = 4 * PDX_MIB)), PDX_ERR_MEMORY,
                        "b.tsv: its xz data needs");
}

Test(prefetch, a_failed_allocation_ahead_costs_nothing_or_is_reported)
{
    test_random random = {7};
    test_make_directory("d");
    write_bytes("d/a.tsv", test_pack(TEST_GZIP, random_rows(&random, 400000)));
    write_bytes("d/b.tsv", random_rows(&random, 64));
    const char *expected = test_format("%s", test_read_path(test_path("d"), DEFAULTS).records);
    unsigned survived = 0;
    for (uint64_t n = 1, left = 0; left == 0; n++) {
        pdx_memory_fail_nth(n);
        test_reading got =
            test_read_path(test_path("d"), WITH(.threads = 2, .prefetch_bytes = 16 * PDX_MIB));
        left = pdx_memory_fail_nth(0);
        if (got.err.code != PDX_ERR_MEMORY)
            test_expect(got, expected, 0);
        survived += left == 0 && !pdx_failed(&got.err);
    }
    cr_assert_gt(survived, 0);
}

Test(prefetch, an_idle_thread_does_the_reading)
{
    test_make_directory("d");
    write_bytes("d/a.tsv", pdx_string(test_times("a\tlong enough to fill a batch\n", 9000)));
    write_bytes("d/b.tsv", pdx_string("b\ttwo\n"));
    write_bytes("d/c.tsv", test_pack(TEST_GZIP, pdx_string("c\tthree\n")));
    const char *path = test_path("d");
    pdx_error err = {0};
    pdx_reader *reader = pdx_reader_open(
        &WITH(.inputs = &path, .input_count = 1, .temp_dir = &(pdx_temp_dir){.path = test_dir()},
              .memory_bytes = 11 * PDX_MIB, .threads = 2, .prefetch_bytes = 16 * PDX_MIB),
        &err);
    pdx_batch *batch = pdx_batch_create(0, &err);
    bool done = false;
    test_ok(reader != NULL && batch != NULL && pdx_reader_fill(reader, batch, &done, &err), &err);
    while (pdx_reader_assist(reader))
        continue;
    /* The files have been read, so they are not missed. */
    cr_assert(unlink(test_path("d/b.tsv")) == 0 && unlink(test_path("d/c.tsv")) == 0);
    while (!done)
        test_ok(pdx_reader_fill(reader, batch, &done, &err), &err);
    cr_assert_eq(pdx_reader_count(reader).documents, 9002);
    pdx_batch_free(batch);
    pdx_reader_close(reader);
}
