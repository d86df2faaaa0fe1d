/* Random queries against the oracle, under every way of storing and searching. */
#include <stdio.h>
#include <string.h>

#include "support/oracle.h"

static pairdex_error error;
static test_model model;
static test_random random_state = {7};
static const char *input;

static void release(void)
{
    test_model_free(&model);
}

TestSuite(answers, .fini = release);

static void make_collection(uint32_t documents)
{
    static char path[512];
    (void)snprintf(path, sizeof path, "%s", test_model_grow(&model, &random_state, 0, documents));
    input = path;
}

static pairdex_index *build(pairdex_build_options options)
{
    pairdex_runtime runtime = {.struct_size = sizeof runtime, .threads = 3};
    options.struct_size = sizeof options;
    options.replace = true;
    options.block_bytes = 512;
    test_ok(pairdex_build(test_path("i"), &input, 1, &options, NULL, NULL, &error), &error);
    test_ok(pairdex_verify(test_path("i"), NULL, NULL, NULL, &error), &error);
    pairdex_index *index = pairdex_open(test_path("i"), NULL, &runtime, &error);
    test_ok(index != NULL, &error);
    return index;
}

static uint64_t check(pairdex_index *index, uint64_t seed, test_batch batch)
{
    return test_check_batch(index, &model, &(test_random){seed}, batch);
}

static const char *missing_option(const char *codec, const char *sampling, const char *algorithm)
{
    bool samples = strncmp(algorithm, "svs", 3) == 0 || strcmp(algorithm, "by") == 0;
    if (strcmp(algorithm, "skip") == 0 && strncmp(codec, "repair", 6) != 0)
        return "--codec";
    if (strcmp(algorithm, "lookup") == 0 && sampling[0] != 'b')
        return "--sampling b";
    return samples && strcmp(sampling, "none") == 0 ? "--sampling a" : NULL;
}

static void check_codec(const char *codec)
{
    static const char *const samplings[] = {"auto", "none", "a:1", "b:4"};
    static const char *const bitmaps[] = {"auto", "off", "paper"};
    static const char *const algorithms[] = {"auto",    "merge",   "skip",   "svs-seq",
                                             "svs-bin", "svs-exp", "lookup", "by"};
    make_collection(5000);
    for (size_t i = 0; i < 12; i++) {
        pairdex_index *index = build((pairdex_build_options){.codec = codec,
                                                             .sampling = samplings[i % 4],
                                                             .bitmaps = bitmaps[i / 4],
                                                             .positions = i % 5 == 0});
        for (size_t way = 0; way < 8; way++) {
            const char *option = missing_option(codec, samplings[i % 4], algorithms[way]);
            pairdex_search_options options = {sizeof options, .intersect = algorithms[way],
                                              .top = i % 5 == 0 && way % 2 == 1 ? 10 : 0};
            if (option == NULL) {
                check(index, i * 8 + way, (test_batch){8, i % 5 == 0, .options = options});
                continue;
            }
            cr_assert_not(pairdex_search_one(index, &options, "w1 w2", NULL, &error));
            cr_assert_not_null(strstr(error.message, option), "%s", error.message);
        }
        pairdex_close(index);
    }
}

Test(answers, every_variant_of_repair)
{
    check_codec("repair");
}

Test(answers, every_variant_of_repair_fixed)
{
    check_codec("repair-fixed");
}

Test(answers, every_variant_of_vbyte)
{
    check_codec("vbyte");
}

Test(answers, every_variant_of_rice)
{
    check_codec("rice");
}

Test(answers, results_that_span_several_sets)
{
    make_collection(70000);
    pairdex_index *index = build((pairdex_build_options){.positions = true});
    check(index, 1, (test_batch){12, .phrases = true});
    check(index, 2, (test_batch){12, true, .options = {.op = "or"}});
    check(index, 3, (test_batch){12, true, .options = {.top = 10}});
    pairdex_close(index);
}

Test(answers, pruning_changes_no_ranking_and_saves_blocks)
{
    static const pairdex_search_options ways[] = {
        {.top = 1},
        {.top = 10},
        {.top = 1000},
        {.top = 10, .op = "and"},
        {.top = 10, .bm25_given = true, .k1 = 3, .b = 1},
        {.top = 10, .bm25_given = true, .k1 = 0.1, .b = 0},
        {.top = 10, .bm25_given = true, .k1 = 0, .b = 0.5},
    };
    make_collection(12000);
    pairdex_index *index = build((pairdex_build_options){.positions = true});
    uint64_t pruned = 0, exhaustive = 0;
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        test_batch batch = {25, true, .options = ways[i]};
        pruned += check(index, i, batch);
        batch.options.exhaustive = true;
        exhaustive += check(index, i, batch);
    }
    cr_assert_lt(pruned, exhaustive);
    pairdex_close(index);
}

Test(answers, long_queries_need_the_same_blocks_however_they_are_read)
{
    make_collection(3000);
    pairdex_index *index = build((pairdex_build_options){.freqs = true});
    for (uint32_t top = 0; top <= 20; top += 20) {
        test_batch batch = {10, .most_terms = 300, .options = {.op = "or", .top = top}};
        uint64_t blocks = check(index, top, batch);
        batch.options.cache_given = true;
        cr_assert_eq(check(index, top, batch), blocks);
        batch.options.io = "pread";
        cr_assert_eq(check(index, top, batch), blocks);
    }
    pairdex_close(index);
}
