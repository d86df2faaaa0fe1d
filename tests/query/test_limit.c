/* Boolean queries that stop at a limit, or leave out their own id. */
#include <string.h>

#include "support/asking.h"
#include "support/oracle.h"

static pairdex_index *open_index;
static test_model model;

static void release(void)
{
    pairdex_close(open_index);
    test_model_free(&model);
}

TestSuite(limit, .fini = release);

/* Two segments, of 20,000 documents and of 500. */
static void build(test_random *random)
{
    pairdex_error error;
    pairdex_close(test_index_file(test_model_grow(&model, random, 0, 20000),
                                  (pairdex_build_options){.positions = true, .block_bytes = 512}));
    const char *more = test_model_grow(&model, random, 20000, 500);
    test_ok(pairdex_add(test_path("i"), &more, 1, NULL, NULL, NULL, &error), &error);
    open_index = pairdex_open(test_path("i"), NULL, NULL, &error);
    test_ok(open_index != NULL, &error);
}

Test(limit, gives_the_first_matches_and_reads_little)
{
    test_random random = {5};
    build(&random);
    for (uint64_t limit = 1; limit < 30000; limit *= 27)
        test_check_batch(open_index, &model, &random,
                         (test_batch){6, true, .options = {.limit = limit}});
    static const char *const queries[] = {"w3", "w3 w4", "w8 OR w9", "\"w0 w1\"~2", "w1* -w7"};
    for (size_t i = 0; i < sizeof queries / sizeof *queries; i++) {
        pairdex_search_options options = {.cache_given = true};
        pairdex_result all = test_ask(open_index, queries[i], options)->result;
        options.limit = 3;
        pairdex_result few = test_ask(open_index, queries[i], options)->result;
        cr_expect_eq(few.hits, 3);
        cr_expect_lt(few.list_blocks, all.list_blocks, "%s", queries[i]);
        cr_expect(i == 4 || (few.list_blocks <= 2 && few.read_blocks <= few.blocks + 2), "%s",
                  queries[i]);
    }
}

Test(limit, the_own_id_takes_no_place)
{
    open_index =
        test_index_text("a.tsv", "p\tcat\nq\tcat\nr\tcat\ns\tcat\n", (pairdex_build_options){0});
    const test_answer *answer =
        test_ask(open_index, "cat", (pairdex_search_options){.limit = 2, .skip_own_id = true});
    cr_assert_str_eq(answer->ids, "pr");
    cr_assert_eq(answer->result.hits, 2);
}
