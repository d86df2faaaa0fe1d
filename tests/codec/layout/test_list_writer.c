/* What the list writer promises of its bytes. tests/codec/cursor checks that they read back. */
#include "base/compiler.h"
#include "base/memory.h"
#include "codec/stored.h"

Test(list_writer, bytes_do_not_depend_on_threads)
{
    test_random random = {5};
    test_lists all = {.documents = 50000};
    test_lists_add_random(&all, &random, 60);
    for (pdx_codec_number codec = PDX_CODEC_REPAIR; codec < PDX_CODEC_COUNT; codec++) {
        stored one;
        stored many;
        pdx_list_writer_options options = {{.codec = codec},
                                           .threads = 1,
                                           .chunk_symbols = 1000,
                                           .table_pairs = 2000,
                                           .sample_symbols = 10000};
        stored_open(&one, &all, options, 512);
        options.threads = 3;
        stored_open(&many, &all, options, 512);
        cr_assert_eq(one.digest, many.digest);
        stored_close(&one);
        stored_close(&many);
    }
    test_lists_free(&all);
}

Test(list_writer, finds_sparse_lists_that_repeat)
{
    test_random random = {9};
    test_lists all = {.documents = 3000000};
    uint32_t docs[2000];
    for (uint32_t i = 0; i < PDX_COUNT_OF(docs); i++)
        docs[i] = 1000 * i + test_random_below(&random, 1000);
    for (int copy = 0; copy < 100; copy++)
        test_lists_add(&all, docs, PDX_COUNT_OF(docs));
    stored index;
    stored_open(
        &index, &all,
        (pdx_list_writer_options){.threads = 2, .chunk_symbols = 8192, .sample_symbols = 50000},
        512);
    cr_assert_lt(index.summary.total_blocks * 512 * 8 + index.summary.inline_bits,
                 index.summary.postings);
    pdx_cursor *cursor = stored_cursor(&index, 99, (pdx_cursor_options){.max_blocks = 1});
    uint32_t read[PDX_COUNT_OF(docs) + 1];
    cr_assert_eq(pdx_cursor_decode(cursor, 0, PDX_DOC_END, read, PDX_COUNT_OF(read), NULL),
                 PDX_COUNT_OF(docs));
    cr_assert_arr_eq(read, docs, sizeof docs);
    stored_close(&index);
    test_lists_free(&all);
}
