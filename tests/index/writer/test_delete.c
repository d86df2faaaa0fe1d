/* The three ways to find the documents of ids, against a list of which ones should be left. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "index/writer/deleting/delete.h"
#include "index/writer/deleting/id_join.h"
#include "index/writer/deleting/id_set.h"
#include "pairdex.h"
#include "support/random.h"
#include "support/scratch.h"

enum { IDS = 60000, REPEATED = 500, LATER = 1000 };

/* How many live documents have each id. Those from IDS on never had one. */
static uint8_t live[2 * IDS];
static pairdex_error error;
static pairdex_report report = {.struct_size = sizeof report};

/* Writes the ids from `from` until `until`, and then the first `again` of them once more. */
static void index_ids(bool adding, uint32_t from, uint32_t until, uint32_t again, bool store)
{
    const char *input = test_path("c.tsv");
    FILE *out = fopen(input, "w");
    for (uint32_t i = from; i < until + again; i++) {
        uint32_t id = i < until ? i : from + i - until;
        (void)fprintf(out, "d%u\tx\n", id);
        live[id] = i < until ? 1 : 2;
    }
    cr_assert_eq(fclose(out), 0);
    pairdex_build_options options = {sizeof options, .store = store, .duplicates = "keep"};
    test_ok((adding ? pairdex_add : pairdex_build)(test_path("i"), &input, 1, &options, NULL,
                                                   &report, &error),
            &error);
}

static bool count_off(void *context, uint32_t doc, pdx_bytes id, uint32_t length, pdx_error *err)
{
    (void)doc;
    (void)length;
    (void)err;
    uint64_t number = 0;
    pdx_parse_decimal(pdx_after(id, 1), &number);
    ((uint8_t *)context)[number]--;
    return true;
}

static void begin(pdx_transaction *txn, const pdx_resources *resources)
{
    static char path[4096];
    (void)snprintf(path, sizeof path, "%s", test_path("i"));
    pdx_error err = {0};
    test_ok(pdx_transaction_begin(txn, path, PDX_TRANSACTION_UPDATE, resources, &err), &err);
}

static void expect_live(void)
{
    static uint8_t left[2 * IDS];
    pdx_transaction txn = {0};
    pdx_pending_deletes scan;
    pdx_error err = {0};
    memcpy(left, live, sizeof left);
    begin(&txn, &(pdx_resources){.memory_bytes = 20 * PDX_MIB, .threads = 1});
    test_ok(
        pdx_pending_deletes_open(&scan, &txn, &err) &&
            pdx_pending_deletes_scan(&scan, 0, txn.manifest.segment_count, count_off, left, &err),
        &err);
    pdx_pending_deletes_close(&scan);
    pdx_transaction_close(&txn);
    cr_assert(left[0] == 0 && memcmp(left, left + 1, sizeof left - 1) == 0);
}

/* A scan reports the size of its segment's names as it begins. */
static bool count_scans(void *context, const char *phase, uint64_t done, uint64_t total)
{
    *(unsigned *)context += strcmp(phase, "ids") == 0 && done == 0 && total > 0;
    return true;
}

typedef struct outcome {
    unsigned scans;
    bool used_disk;
} outcome;

/* Deletes so many random ids below `bound`, some of them twice. */
static outcome delete_at_random(uint32_t count, uint32_t bound, size_t memory_bytes)
{
    static bool listed[2 * IDS];
    test_random random = {count};
    uint64_t deleted = 0;
    uint64_t unknown = 0;
    memset(listed, 0, sizeof listed);
    FILE *out = fopen(test_path("ids"), "w");
    for (uint32_t i = 0; i < count; i++) {
        uint32_t id = test_random_below(&random, i % 2 == 0 ? bound : 2 * REPEATED);
        (void)fprintf(out, "d%u\n", id);
        deleted += live[id];
        unknown += live[id] == 0 && !listed[id];
        live[id] = 0;
        listed[id] = true;
    }
    cr_assert_eq(fclose(out), 0);
    outcome result = {0};
    pdx_transaction txn = {0};
    pdx_error err = {0};
    begin(&txn, &(pdx_resources){memory_bytes, 1, .observer = {&result.scans, count_scans, NULL}});
    test_ok(pdx_delete_ids(&txn, NULL, 0, test_path("ids"), &err), &err);
    cr_assert(txn.counts.deleted == deleted && txn.counts.unknown_ids == unknown);
    result.used_disk = txn.temp.peak_bytes > 0;
    txn.resources.memory_bytes = 20 * PDX_MIB;
    test_ok(pdx_transaction_commit(&txn, &err), &err);
    pdx_transaction_close(&txn);
    expect_live();
    cr_assert_eq(pdx_memory_live_blocks(), 0);
    return result;
}

Test(deleting, scans_each_segment_once_however_many_ids)
{
    index_ids(false, 0, IDS - LATER, REPEATED, false);
    index_ids(true, IDS - LATER, IDS, 0, false);
    outcome result = delete_at_random(50, 2 * IDS, 20 * PDX_MIB);
    cr_assert(result.scans == 2 && !result.used_disk);
    result = delete_at_random(50000, 2 * IDS, 20 * PDX_MIB);
    cr_assert(result.scans == 2 && !result.used_disk);
    result = delete_at_random(60001, 2 * IDS, 2 * PDX_MIB);
    cr_assert(result.scans == 2 && result.used_disk);
}

Test(deleting, looks_up_few_ids_in_the_id_table)
{
    index_ids(false, 0, IDS - LATER, REPEATED, true);
    index_ids(true, IDS - LATER, IDS, 0, true);
    cr_assert_eq(delete_at_random(3, IDS, 20 * PDX_MIB).scans, 0);
    cr_assert_eq(delete_at_random(200, 2 * IDS, 20 * PDX_MIB).scans, 1);
    cr_assert_eq(delete_at_random(400, 2 * IDS, 20 * PDX_MIB).scans, 2);
    unsigned replaced = 0;
    for (uint32_t id = 400; id < 600; id++)
        replaced += live[id];
    index_ids(true, 400, 600, 0, true);
    cr_assert(replaced > 100 && report.replaced == replaced);
    expect_live();
}

/* With this little memory there are 8 buckets, and a set holds 682 ids. */
Test(deleting, a_bucket_may_outgrow_the_set)
{
    index_ids(false, 0, 9000, REPEATED, false);
    pdx_transaction txn = {0};
    pdx_pending_deletes pending;
    pdx_id_join join;
    pdx_error err = {0};
    uint64_t unknown = 0;
    begin(&txn, &(pdx_resources){.memory_bytes = 20 * PDX_MIB, .threads = 1});
    bool ok = pdx_pending_deletes_open(&pending, &txn, &err) &&
              pdx_id_join_open(&join, &pending, 1, 16 * PDX_KIB, &err);
    for (uint32_t i = 0; ok && i < 40000; i++) {
        char id[16];
        (void)snprintf(id, sizeof id, "d%u", i % 20000 * 2);
        XXH128_hash_t key = pdx_id_key(pdx_string(id));
        ok = pdx_id_buckets_add(join.ids, &key, &err);
        live[(size_t)(i % 20000) * 2] = 0;
    }
    test_ok(ok && pdx_id_join_run(&join, &unknown, &err) &&
                pdx_pending_deletes_apply(&pending, &err) && pdx_transaction_commit(&txn, &err),
            &err);
    cr_assert(unknown == 20000 - 4500 && pending.count == 4500 + REPEATED / 2);
    pdx_id_join_close(&join);
    pdx_pending_deletes_close(&pending);
    pdx_transaction_close(&txn);
    expect_live();
}
