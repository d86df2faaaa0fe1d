/* --impacts, as a user meets it. */
#include <stdint.h>

#include "shell.h"

/* The run as "id score" pairs on one line. */
#define PAIRS " | awk '{printf \"%%s %%g \", $3, $5}'"

static void write_text(const char *name, const char *text)
{
    (void)test_write(name, text, strlen(text));
}

static void build_whole_weights(void)
{
    write_text("v.jsonl",
               "{\"id\":\"a\",\"contents\":\"pond\",\"vector\":{\"Gold\":120,\"##f\":9}}\n"
               "{\"id\":\"b\",\"vector\":{\"Gold\":60,\"?\":140,\"AND\":1,\"?\":2}}\n"
               "{\"id\":\"c\",\"vector\":{\"##f\":3,\"none\":0}}\n");
    write_text("q.jsonl", "{\"qid\":\"b\",\"vector\":{\"Gold\":0.5,\"##f\":10,\"absent\":3}}\n");
    test_succeeds("pairdex build i v.jsonl --impacts && pairdex verify i");
}

Test(impacts, score_by_the_dot_product)
{
    build_whole_weights();
    test_prints("a 150 b 30 c 30 ", "pairdex query i -q q.jsonl --top 5" PAIRS);
    test_prints("a 150 c 30 ", "pairdex query i -q q.jsonl --top 5 --skip-own-id" PAIRS);
    test_prints("b 345 a 120 ", "pairdex query i '? AND Gold ? gold pond' --top 5" PAIRS);
    test_prints("a 138 ", "pairdex query i '##f Gold ##f' --top 5 --op and" PAIRS);
    test_prints("##f\n?\nAND\nGold\n", "pairdex terms i | cut -f1");
    test_run run = test_shell("pairdex query i -q q.jsonl --top 5 --explain 2>&1");
    cr_assert_eq(test_occurrences(run.out, "score"), 2, "%s", run.out);
}

Test(impacts, count_a_repeated_token_once_against_the_limit)
{
    build_whole_weights();
    test_prints("a 360000 c 120000 ",
                "{ printf '1\\t'; printf '##f %%.0s' {1..40000}; echo; } > q.tsv && "
                "pairdex query i -q q.tsv --top 5" PAIRS);
}

Test(impacts, take_query_weights_of_any_size)
{
    build_whole_weights();
    write_text("q.jsonl", "{\"qid\":\"1\",\"vector\":{\"Gold\":1e18,\"##f\":1e-300}}\n");
    test_prints("a 1.2e+20 b 6e+19 ", "pairdex query i -q q.jsonl --top 2" PAIRS);
    test_prints("3\n", "pairdex query i -q q.jsonl --top 5 | wc -l");
    write_text("q.jsonl", "{\"qid\":\"1\",\"vector\":{\"Gold\":1e-30,\"?\":1e-30}}\n");
    test_prints("b 0 a 0 ", "pairdex query i -q q.jsonl --top 5" PAIRS);
}

Test(impacts, keep_their_scale_through_add_export_and_import)
{
    write_text("v.jsonl", "{\"id\":\"a\",\"vector\":{\"x\":1.25,\"y\":0.001}}\n");
    write_text("more.jsonl", "{\"id\":\"b\",\"vector\":{\"x\":2}}\n");
    test_run run = test_shell("pairdex build i v.jsonl --impacts && pairdex add i more.jsonl");
    test_expect_status(run, 0);
    test_holds(run.err, "--impact-scale");
    test_prints("b 2 a 1.26 ", "pairdex query i 'x y' --top 5" PAIRS);
    test_prints("a 1.251 ", "pairdex build fine v.jsonl --impacts --impact-scale 1000 && "
                            "pairdex query fine 'x y' --top 5" PAIRS);
    test_refuses(2, "--impact-scale", "pairdex merge both i fine");
    test_prints("b 200 a 126 ", "pairdex export i i.ciff && pairdex build raw i.ciff --impacts && "
                                "pairdex query raw 'x y' --top 5" PAIRS);
    test_prints("b 2 a 1.26 ", "pairdex export i lists --format pisa && "
                               "pairdex build back lists --impacts --impact-scale 100 && "
                               "pairdex query back 'x y' --top 5" PAIRS);
    test_succeeds("pairdex export raw raw.ciff && pairdex export back back.ciff && "
                  "cmp i.ciff raw.ciff && cmp i.ciff back.ciff");
}

Test(impacts, leave_out_imported_weights_of_0)
{
    const uint32_t docs[] = {1, 3, 3, 0, 1, 2, 1, 1}, weights[] = {3, 4, 0, 7, 1, 0};
    (void)test_write("c.docs", docs, sizeof docs);
    test_run run = test_shell("pairdex build i c --impacts");
    test_expect_status(run, 2);
    test_holds(run.err, "no frequencies for --impacts");
    (void)test_write("c.freqs", weights, sizeof weights);
    run = test_shell("pairdex build i c --impacts && pairdex verify i");
    test_expect_status(run, 0);
    test_holds(run.err, "weights of 0 are left out");
    test_prints("2 7 0 4 ", "pairdex query i '0 1' --top 5" PAIRS);
    test_prints("1\n", "pairdex terms i | wc -l");
}
