/* Stored text, written and read back, against the same documents in memory. */
#include "base/compiler.h"
#include "index/store/text_format.h"
#include "stored_text.h"

static uint32_t below(test_texts *texts, uint32_t bound)
{
    return test_random_below(&texts->random, bound);
}

static void add_words(test_texts *texts, uint32_t field, size_t size_bytes)
{
    pdx_buffer text = {0};
    test_texts_words(texts, &text, size_bytes);
    test_texts_value(texts, field, text.data, text.size);
    pdx_buffer_free(&text);
}

/* Of every shape: without fields, with empty values, with fields that recur, and of several units.
 */
static void add_mixture(test_texts *texts, uint32_t documents)
{
    for (uint32_t doc = 0; doc < documents; doc++) {
        uint32_t fields = 1 + below(texts, 9), most_bytes = doc % 97 == 5 ? 40000 : 200;
        for (uint32_t values = below(texts, 7); values > 0; values--)
            add_words(texts, below(texts, fields), below(texts, 4) ? below(texts, most_bytes) : 0);
        test_texts_end(texts);
    }
}

/* Returns the mean number of blocks. */
static double expect_all(test_store *store, const test_texts *texts, uint32_t step)
{
    uint64_t blocks = 0, read = 0;
    for (uint32_t doc = texts->documents - 1; doc < texts->documents; doc -= step, read++)
        blocks += test_store_expect(store, doc, texts, doc);
    test_ok(pdx_text_store_check(store->store, NULL, &store->err), &store->err);
    return (double)blocks / (double)read;
}

static void round_trip(test_texts *texts, uint32_t block_bytes, uint32_t step)
{
    test_store store;
    test_store_create(&store, "text", block_bytes);
    test_store_write(&store, texts, 2);
    (void)expect_all(&store, texts, step);
    test_store_close(&store);
    test_texts_free(texts);
}

Test(text, documents_of_every_shape_come_back)
{
    static const uint32_t sizes[][2] = {{1, 4096}, {40, 65536}, {1500, 512}};
    for (size_t i = 0; i < PDX_COUNT_OF(sizes); i++) {
        test_texts texts = {.random = {i}};
        add_mixture(&texts, sizes[i][0]);
        round_trip(&texts, sizes[i][1], 1);
    }
}

Test(text, documents_around_the_size_of_a_unit_come_back)
{
    static char same[2 * PDX_FRAME_BYTES + 8];
    test_texts texts = {.random = {2}};
    memset(same, 'a', sizeof same);
    for (size_t less = 0; less < 16; less++) {
        test_texts_value(&texts, 0, same, PDX_FRAME_BYTES + 4 - less);
        test_texts_end(&texts);
        test_texts_value(&texts, 0, same, sizeof same - less);
        test_texts_end(&texts);
    }
    for (uint32_t doc = 0; doc < 9000; doc++)
        test_texts_end(&texts);
    round_trip(&texts, 4096, 1);
}

/* The document is larger than every buffer, and so is the list of its runs. */
Test(text, scattered_values_of_a_large_document_are_gathered)
{
    test_texts texts = {.random = {3}};
    for (uint32_t doc = 0; doc < 2; doc++) {
        for (uint32_t i = 0; i < 10000; i++)
            add_words(&texts, (i + doc) % 3, i == 5000 ? 300000 : below(&texts, 20));
        test_texts_end(&texts);
        add_mixture(&texts, 10);
    }
    round_trip(&texts, 4096, 1);
}

/* Most places where a unit could end are inside a name. The last fields are too many to tell apart.
 */
Test(text, a_document_of_thousands_of_fields_comes_back)
{
    test_texts texts = {.random = {4}};
    for (uint32_t field = 7; field < 200000; field += 1000)
        add_words(&texts, field, 3);
    test_texts_end(&texts);
    for (uint32_t i = 0; i < 4200; i++)
        add_words(&texts, i == 4150 ? 1 : i, 3);
    test_texts_end(&texts);
    round_trip(&texts, 4096, 1);
}

Test(text, the_bytes_depend_neither_on_threads_nor_on_calls)
{
    test_texts texts = {.random = {5}};
    test_store one, many;
    add_mixture(&texts, 2500);
    test_store_create(&one, "one", 4096);
    test_store_create(&many, "many", 4096);
    test_store_write(&one, &texts, 1);
    test_store_write(&many, &texts, 4);
    cr_assert_gt(one.summary.dictionary_bytes, 0);
    cr_assert_eq(one.digest, many.digest);
    test_store_close(&one);
    test_store_close(&many);
    test_texts_free(&texts);
}

Test(text, a_small_document_costs_few_blocks_and_opening_costs_none)
{
    test_texts texts = {.random = {6}};
    test_store store;
    for (uint32_t doc = 0; doc < 3000; doc++) {
        add_words(&texts, 0, below(&texts, 600));
        test_texts_end(&texts);
    }
    test_store_create(&store, "text", 4096);
    test_store_write(&store, &texts, 1);
    cr_assert_eq(store.file->loaded_bytes, 0);
    double blocks = expect_all(&store, &texts, 7);
    cr_assert(blocks >= 1 && blocks <= 3, "%g", blocks);
    test_store_close(&store);
    test_texts_free(&texts);
}

/* Replaces a few characters at a random place by a few others. */
static void edit(test_texts *texts, const pdx_buffer *old, pdx_buffer *edited)
{
    pdx_error err = {0};
    size_t from = pdx_character_start(old->data, below(texts, (uint32_t)old->size - 40));
    size_t until = pdx_character_start(old->data, from + below(texts, 20));
    bool ok = pdx_buffer_append(edited, old->data, from, &err);
    test_texts_words(texts, edited, below(texts, 20));
    if (!ok || !pdx_buffer_append(edited, old->data + until, old->size - until, &err))
        cr_assert_fail("%s", err.message);
}

/* Histories of versions, each an edit of the one before, all shuffled. Returns the ratio. */
static double store_versions(uint32_t files, uint32_t versions, size_t size_bytes, double *blocks)
{
    test_texts texts = {.random = {7}};
    uint32_t count = files * versions;
    pdx_buffer *all = calloc(count, sizeof *all);
    cr_assert_not_null(all);
    for (uint32_t i = 0; i < count; i++) {
        if (i % versions == 0)
            test_texts_words(&texts, &all[i], size_bytes);
        else
            edit(&texts, &all[i - 1], &all[i]);
    }
    for (; count > 0; count--) {
        pdx_buffer *next = &all[below(&texts, count)];
        test_texts_value(&texts, 0, next->data, next->size);
        test_texts_end(&texts);
        pdx_buffer_free(next);
        *next = all[count - 1];
    }
    free(all);
    test_store store;
    test_store_create(&store, "text", 4096);
    test_store_write(&store, &texts, 2);
    *blocks = expect_all(&store, &texts, 3);
    double ratio = (double)texts.bytes.size / (double)pdx_text_stored_bytes(&store.summary, 4096);
    test_store_close(&store);
    test_texts_free(&texts);
    return ratio;
}

/* Alone, such a text compresses to about a third. */
Test(text, hundreds_of_shuffled_versions_are_small_and_near)
{
    double blocks = 0, ratio = store_versions(4, 200, 8000, &blocks);
    cr_assert(ratio >= 20 && blocks <= 5, "%g times smaller, %g blocks", ratio, blocks);
}

Test(text, versions_of_a_long_document_are_cut_alike)
{
    double blocks = 0, ratio = store_versions(1, 16, 300000, &blocks);
    cr_assert_geq(ratio, 20);
}

Test(text, a_merge_gives_the_bytes_of_a_build_and_a_copy_keeps_them)
{
    test_texts texts = {.random = {8}};
    test_store source, merged, odd, copied;
    add_mixture(&texts, 600);
    test_store_create(&source, "source", 512);
    test_store_create(&merged, "merged", 512);
    test_store_create(&odd, "odd", 4096);
    test_store_create(&copied, "copied", 512);
    test_store_write(&source, &texts, 1);
    pdx_error *err = &source.err;
    pdx_text_reader *scan = pdx_text_reader_create(&source.fetch, true, err);
    pdx_text_writer *all = pdx_text_writer_create(&merged.temp, err);
    pdx_text_writer *half = pdx_text_writer_create(&odd.temp, err);
    for (uint32_t doc = 0; !pdx_failed(err) && doc < texts.documents; doc++)
        (void)(pdx_text_writer_copy(all, scan, source.store, doc, err) && doc % 2 == 1 &&
               pdx_text_writer_copy(half, scan, source.store, doc, err));
    test_ok(!pdx_failed(err) &&
                pdx_text_store_copy(source.store, NULL, copied.out, &copied.summary, err),
            err);
    test_store_finish(&merged, all, texts.documents, 1);
    test_store_finish(&odd, half, texts.documents / 2, 1);
    test_store_open(&copied, texts.documents);
    cr_assert(merged.digest == source.digest && copied.digest == source.digest);
    cr_assert_arr_eq(&copied.summary, &source.summary, sizeof source.summary);
    for (uint32_t doc = 1; doc < texts.documents; doc += 2)
        (void)test_store_expect(&odd, doc / 2, &texts, doc);
    pdx_text_reader_free(scan);
    test_store *stores[] = {&source, &merged, &odd, &copied};
    for (size_t i = 0; i < PDX_COUNT_OF(stores); i++)
        test_store_close(stores[i]);
    test_texts_free(&texts);
}
