/* The paper's worked example and its optimal cut. Its documents count from 1, ours from 0. */
#include "base/memory.h"
#include "codec/cursor/cursor_state.h"
#include "codec/docids/forest.h"
#include "codec/stored.h"

enum { U = 11 };

static pdx_list_writer_options fixed_with_rules(uint32_t rules)
{
    return (pdx_list_writer_options){{PDX_CODEC_REPAIR_FIXED, .bitmaps = PDX_BITMAPS_OFF},
                                     .threads = 1,
                                     .rules_given = true,
                                     .rules = rules};
}

Test(paper, finds_the_four_rules_and_their_sums)
{
    test_lists all = test_lists_of_paper();
    stored index;
    stored_open(&index, &all, fixed_with_rules(100), 512);
    cr_assert_eq(index.summary.rules, 4);
    cr_assert_eq(index.summary.symbols, 7);
    /* D = A A with A = 1 2 inside it, then B = 2 2 and C = 1 4. */
    const pdx_forest *forest = index.lists->decoder.model;
    const uint32_t values[] = {6, 3, 1, 2, U + 2, 4, 2, 2, 5, 1, 4};
    cr_assert_eq(forest->size, 11);
    for (uint32_t position = 0; position < 11; position++) {
        cr_assert_eq(pdx_forest_is_rule(forest, position), "11000100100"[position] == '1');
        cr_assert_eq(pdx_forest_value(forest, position), values[position]);
    }
    /* The sequence is D C, 2 C B, D B. */
    const uint32_t sequence[] = {U + 1, U + 9, 2, U + 9, U + 6, U + 1, U + 6};
    const uint32_t *expected = sequence;
    for (size_t list = 0; list < 3; list++)
        for (uint32_t bit = 0; bit < index.refs[list].inline_bits; bit += forest->width)
            cr_assert_eq(pdx_bits_get(index.refs[list].inline_data, bit, forest->width),
                         *expected++);
    cr_assert_eq(expected, sequence + 7);
    stored_close(&index);
    test_lists_free(&all);
}

Test(paper, finds_document_9_and_not_8)
{
    test_lists all = test_lists_of_paper();
    stored index;
    stored_open(&index, &all, fixed_with_rules(4), 512);
    pdx_cursor_options skipping = {1, false, PDX_SEARCH_NONE};
    cr_assert_eq(pdx_cursor_next_geq(stored_cursor(&index, 1, skipping), 9 - 1), 9 - 1);
    cr_assert_eq(pdx_cursor_next_geq(stored_cursor(&index, 1, skipping), 8 - 1), 9 - 1);
    stored_close(&index);
    test_lists_free(&all);
}

Test(paper, samples_the_third_list_by_buckets_of_4)
{
    test_lists all = test_lists_of_paper();
    pdx_list_writer_options options = fixed_with_rules(4);
    options.settings.sampling = PDX_SAMPLING_B;
    options.settings.sampling_value = 2;
    options.never_inline = true;
    stored index;
    stored_open(&index, &all, options, 512);
    pdx_cursor *cursor =
        stored_cursor(&index, 2, (pdx_cursor_options){1, false, PDX_SEARCH_LOOKUP});
    cr_assert_eq(pdx_cursor_next_geq(cursor, 8), 9);
    const pdx_page *page = &cursor->page;
    cr_assert_eq(page->bucket_bits, 2);
    /* The sum before each sample, and the symbol that it points to, from 1. Buckets before the
     * page's first share its sample. */
    const uint32_t expected[3][2] = {{0, 1}, {0, 1}, {6, 2}};
    cr_assert_eq(page->first_bucket + page->skip_blocks, 3);
    for (uint32_t bucket = 0; bucket < 3; bucket++) {
        pdx_sample sample = pdx_page_sample(page, bucket - PDX_MIN(bucket, page->first_bucket));
        cr_assert_eq(sample.doc, expected[bucket][0]);
        cr_assert_eq(sample.bit / page->unit_bits + 1, expected[bucket][1]);
    }
    stored_close(&index);
    test_lists_free(&all);
}

static uint64_t *predict(const test_lists *all, uint32_t *rules)
{
    pdx_error err = {0};
    pdx_temp_dir temp = {.path = test_dir()};
    pdx_sequence sequence = {&temp, PDX_CHUNK_SYMBOLS, .longest_list = UINT32_MAX};
    pdx_training_options options = {
        all->documents, 20 * PDX_MIB, {1, NULL}, .rules_given = true, .rules = UINT32_MAX};
    pdx_encoder encoder;
    test_lists_chunk(all, &sequence, false);
    test_ok(pdx_encoder_train(&encoder, &pdx_codec_repair_fixed, &sequence, &options, &err), &err);
    uint64_t *bits = pdx_forest_predict(&encoder.training.grammar, encoder.training.counts,
                                        sequence.symbols, all->documents, &err);
    *rules = encoder.training.grammar.rules;
    pdx_encoder_free(&encoder);
    pdx_sequence_close(&sequence);
    return bits;
}

Test(paper, predicts_every_cut_and_takes_the_smallest)
{
    test_random random = {11};
    test_lists all = {.documents = 300};
    test_lists_add_random(&all, &random, 40);
    uint32_t rules = 0;
    uint64_t *predicted = predict(&all, &rules);
    pdx_list_writer_options best_cut = fixed_with_rules(0);
    best_cut.rules_given = false;
    stored best;
    stored_open(&best, &all, best_cut, 512);
    cr_assert(best.summary.rules > 0 && best.summary.rules < rules);
    for (uint32_t cut = 0; cut <= rules; cut++) {
        stored index;
        stored_open(&index, &all, fixed_with_rules(cut), 512);
        cr_assert_eq(stored_fixed_bits(&index), predicted[cut], "cut %u", cut);
        cr_assert_geq(stored_fixed_bits(&index), stored_fixed_bits(&best));
        stored_close(&index);
    }
    stored_close(&best);
    pdx_free(predicted);
    test_lists_free(&all);
}
