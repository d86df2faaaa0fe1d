/* What holds for the bytes of a whole index. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "index/segment/index.h"
#include "index/segment/list_scan.h"
#include "support/model.h"

static pairdex_error error;

static void build(const char *name, const char *input, unsigned threads,
                  pairdex_build_options options)
{
    pairdex_runtime runtime = {.struct_size = sizeof runtime, .threads = threads};
    options.struct_size = sizeof options;
    test_ok(pairdex_build(test_path(name), &input, 1, &options, &runtime, NULL, &error), &error);
}

/* A manifest holds the digest of each of its files. */
static void expect_same(const char *a, const char *b)
{
    size_t a_bytes = 0, b_bytes = 0;
    char *x = test_read(test_path(a), &a_bytes), *y = test_read(test_path(b), &b_bytes);
    cr_assert(a_bytes == b_bytes && memcmp(x, y, a_bytes) == 0, "%s and %s differ", a, b);
    free(x);
    free(y);
}

Test(layout, threads_and_shards_do_not_change_the_bytes)
{
    test_model model = {0};
    const char *input = test_model_grow(&model, &(test_random){1}, 0, 30000);
    const char *shards[] = {test_path("0"), test_path("1"), test_path("2")};
    build("one", input, 1, (pairdex_build_options){.positions = true});
    build("four", input, 4, (pairdex_build_options){.positions = true});
    expect_same("one/manifest", "four/manifest");
    for (unsigned i = 0; i < 3; i++)
        build(strrchr(shards[i], '/') + 1, input, 2,
              (pairdex_build_options){.shard = i, .shards = 3, .positions = true});
    test_ok(pairdex_merge(test_path("all"), shards, 3, NULL, NULL, NULL, &error), &error);
    expect_same("one/manifest", "all/manifest");
    test_model_free(&model);
}

Test(layout, every_list_lies_in_the_fewest_blocks)
{
    test_model model = {0};
    pdx_error err = {0};
    pdx_index index;
    pdx_fetch fetch;
    pdx_term_iterator iterator;
    pdx_list_scan scan;
    build("i", test_model_grow(&model, &(test_random){2}, 0, 30000), 2,
          (pairdex_build_options){.block_bytes = 512});
    test_ok(
        pdx_index_open(&index, test_path("i"), PDX_OPEN_ALL, (pdx_share){1 << 24, 2.0 / 3}, &err),
        &err);
    test_ok(pdx_fetch_open_alone(&fetch, 512, 0, &err), &err);
    test_ok(pdx_list_scan_open(&scan, index.segments.at, &fetch, &err), &err);
    pdx_term_iterator_open(&iterator, &index.segments.at->termdict, &fetch, false);
    uint64_t longest = 0, payload = 512 - PDX_CHECKSUM_BYTES;
    fetch.counting = true;
    while (pdx_term_iterator_next(&iterator, &err) && iterator.term.data != NULL) {
        const pdx_term_info *info = pdx_term_iterator_info(&iterator);
        pdx_fetch_reset(&fetch);
        for (pdx_list_scan_start(&scan, info); pdx_list_scan_next(&scan);)
            continue;
        uint64_t blocks = fetch.counts.read_blocks, size = info->list.size_bytes;
        cr_assert_leq(blocks, size <= payload ? 1 : 1 + (size - 1 + payload - 1) / payload);
        cr_assert_eq(fetch.counts.reads, blocks > 0, "the blocks are not contiguous");
        longest = PDX_MAX(longest, blocks);
    }
    test_ok(!pdx_failed(&err), &err);
    cr_assert_gt(longest, 4);
    pdx_term_iterator_close(&iterator);
    pdx_list_scan_close(&scan);
    pdx_fetch_close_alone(&fetch);
    pdx_index_close(&index);
    test_model_free(&model);
}

Test(layout, a_term_dictionary_on_disk_costs_one_block_a_term)
{
    enum { TERMS = 20000 };
    pdx_error err = {0};
    pdx_index index;
    pdx_fetch fetch;
    pdx_term_info info;
    FILE *out = fopen(test_path("d.tsv"), "w");
    for (unsigned i = 0; i < TERMS; i++)
        (void)fprintf(out, "%0300u\tt%u\n", i * 7919 % TERMS, 2 * i);
    cr_assert_eq(fclose(out), 0);
    build("i", test_path("d.tsv"), 2, (pairdex_build_options){.block_bytes = 512});
    test_ok(pdx_index_open(&index, test_path("i"), PDX_OPEN_ALL | PDX_OPEN_SCAN,
                           (pdx_share){1 << 24, 2.0 / 3}, &err),
            &err);
    test_ok(pdx_fetch_open_alone(&fetch, 512, 0, &err), &err);
    fetch.counting = true;
    pdx_docname_reader names;
    pdx_docname_reader_open(&names, &index.segments.at->names, &fetch, false);
    for (unsigned i = 0; i < 2 * TERMS; i++) {
        char text[301];
        pdx_bytes id, term = {(uint8_t *)text, (size_t)snprintf(text, sizeof text, "t%u", i)};
        pdx_fetch_reset(&fetch);
        test_ok(pdx_termdict_find(&index.segments.at->termdict, &fetch, term, &info, &err) &&
                    pdx_docname_reader_get(&names, i * 31 % TERMS, &id, &err),
                &err);
        (void)snprintf(text, sizeof text, "%0300u", i * 31 % TERMS * 7919 % TERMS);
        cr_assert(info.list.length == (i % 2 == 0) &&
                  fetch.counts.needed[PDX_BLOCK_TERMDICT] == 1 && id.size == 300 &&
                  memcmp(id.data, text, 300) == 0);
    }
    pdx_docname_reader_close(&names);
    pdx_fetch_close_alone(&fetch);
    pdx_index_close(&index);
}
