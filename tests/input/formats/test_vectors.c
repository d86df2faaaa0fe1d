/* Vectors of term weights, in documents and in queries. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/random.h"
#include "support/reading.h"

#define IMPACTS WITH(.vectors = true)

static test_reading read_vector(const char *vector, double scale)
{
    return test_documents("c.jsonl",
                          test_format("{\"id\":1,\"contents\":\"x\",\"vector\":%s}\n"
                                      "{\"id\":2,\"vector\":{}}\n",
                                      vector),
                          WITH(.vectors = true, .impact_scale = scale));
}

static test_reading check(const char *vector, double scale, const char *entries)
{
    test_reading reading = read_vector(vector, scale);
    test_expect_values(reading, test_format("1|vector=[%s];2|vector=[];", entries), 0);
    return reading;
}

Test(vectors, whole_weights_stay_as_they_are)
{
    test_reading reading =
        check("{\"##ing\":3, \"?\" : 2.0,\"\\u00e9\":1e2,\"z\":0,\"?\":2147483647}", 0,
              "##ing:3 ?:2 \xC3\xA9:100 ?:2147483647 ");
    cr_assert_eq(reading.counts.impact_scale, 1);
    cr_assert_str_eq(reading.notices, "c.jsonl: detected format jsonl\n");
}

Test(vectors, fractions_are_scaled_and_never_vanish)
{
    test_reading reading = check("{\"a\":2,\"b\":0.125,\"c\":4e-5}", 0, "a:200 b:13 c:1 ");
    cr_assert_eq(reading.counts.impact_scale, 100);
    test_expect_part(reading.notices, "a scale of 100");
    test_expect_part(reading.notices, "tells them apart): 1\n");
    cr_assert_null(strstr(check("{\"a\":2.5}", 10, "a:25 ").notices, "scale"));
    test_expect_part(check("{\"a\":2.5,\"b\":2}", 1, "a:3 b:2 ").notices, "two decimals): 1\n");
}

Test(vectors, entries_that_cannot_be_stored_are_counted)
{
    test_reading reading = check("{\"a\":-1.5,\"\":1,\"b\\u0000\":1,\"c\":1}", 0, "c:1 ");
    test_expect_part(reading.notices, "negative weights, which were left out: 1\n");
    test_expect_part(reading.notices, "and were left out: 2\n");
}

Test(vectors, a_bad_weight_costs_its_record)
{
    const char *const faults[][2] = {
        {"{\"a\":1,\"b\":\"3\"}", "line 1: the term 'b' has a weight that is no finite number"},
        {"{\"b\":NaN}", "no finite number"},
        {"{\"b\":-Infinity}", "no finite number"},
        {"{\"b\":null}", "no finite number"},
        {"{\"b\":{\"c\":1}}", "no finite number"},
        {"{\"b\":1e999}", "no finite number"},
        {"{\"b\":1.2.3}", "no finite number"},
        {"{\"b\":2147483648}", "'b' has a weight above 2147483647"},
        {"[0.5,1]", "not an object of terms"},
        {"{\"a\":1,\"b\"", "a colon is missing"},
        {test_format("{\"%s\":1}", test_times("x", 5000)), "longer than the limit of 4000"}};
    for (size_t i = 0; i < PDX_COUNT_OF(faults); i++) {
        test_reading reading = read_vector(faults[i][0], 1);
        test_expect_values(reading, "2|vector=[];", 1);
        test_expect_part(reading.notices, faults[i][1]);
    }
}

Test(vectors, text_is_at_most_stored)
{
    const char *file = "{\"id\":1,\"contents\":\"x\",\"vector\":{\"a\":32},\"url\":\"u\"}\n"
                       "{\"id\":2,\"contents\":\"y\",\"vector\":null}\n";
    test_reading reading =
        test_documents("c.jsonl", file, WITH(.vectors = true, .stored_fields = "url"));
    test_expect_values(reading, "1|contents*=[x]vector=[a:32 ]url*=[u];2|contents*=[y];", 0);
    test_expect_part(reading.notices, "without a 'vector', which no query will find: 1\n");
    reading = test_documents("c.jsonl", file, DEFAULTS);
    test_expect(reading, "1|x;2|y;", 0);
    test_expect_part(reading.notices, "line 1: the record's 'vector' is ignored; --impacts");
    test_expect_failure(test_documents("c.tsv", "a\tx\n", IMPACTS), PDX_ERR_INPUT,
                        "has a 'vector'");
}

Test(vectors, every_shard_has_the_scale_of_the_whole)
{
    const char *whole = test_times("{\"id\":1,\"vector\":{\"a\":1}}\n", 4);
    const char *fractional = test_times("{\"id\":2,\"vector\":{\"a\":0.5}}\n", 4);
    const char *paths[] = {test_write_text("a.jsonl", whole),
                           test_write_text("b.jsonl", fractional), test_path("a.jsonl")};
    for (unsigned first = 0; first < 2; first++)
        for (unsigned shard = 0; shard < 2; shard++) {
            test_reading reading = test_read_inputs(
                WITH(paths + first, 2, .vectors = true, .shard = shard, .shards = 2));
            cr_assert_gt(reading.counts.documents, 2);
            cr_assert_eq(reading.counts.impact_scale, first == 0 ? 1 : 100);
        }
}

/* Entries are spelled in the ways that the fast path takes and in those that it leaves, and one
 * vector fills several batches. */
Test(vectors, random_entries_read_as_strtod_has_them)
{
    static const char *const separators[] = {",", ", ", ", ", " ,\t"};
    static const char *const colons[] = {":", ": ", ": ", " :  "};
    static const char *const endings[] = {"",
                                          "",
                                          "",
                                          "",
                                          "\xC3\xA9",
                                          "_of_more_than_sixteen",
                                          "_of_more_than_thirty_two_bytes_in_all"};
    test_random random = {16};
    char *texts[2];
    size_t sizes[2];
    FILE *file = open_memstream(&texts[0], &sizes[0]);
    FILE *values = open_memstream(&texts[1], &sizes[1]);
    for (int record = 0; record < 40; record++) {
        (void)fprintf(file, "{\"id\":%d,\"vector\":{", record);
        (void)fprintf(values, "%d|vector=[", record);
        for (uint32_t i = 0; i < (record == 20 ? 40000U : 100U); i++) {
            char number[64];
            uint32_t form = test_random_below(&random, 4);
            double weight = 1 + test_random_below(&random, 1U << 30) / 1048573.0;
            (void)snprintf(number, sizeof number, form == 0 ? "%.*e" : "%.*f",
                           form == 1 ? 0 : (int)test_random_below(&random, 25), weight);
            const char *ending = endings[test_random_below(&random, PDX_COUNT_OF(endings))];
            (void)fprintf(file, "%s\"t%u%s\"%s%s",
                          i > 0 ? separators[test_random_below(&random, 4)] : "", i, ending,
                          colons[test_random_below(&random, 4)], number);
            (void)fprintf(values, "t%u%s:%.0f ", i, ending, floor(strtod(number, NULL) * 64 + 0.5));
        }
        (void)fputs("}}\n", file);
        (void)fputs("];", values);
    }
    (void)fclose(file);
    (void)fclose(values);
    test_expect_values(
        test_documents("c.jsonl", texts[0], WITH(.vectors = true, .impact_scale = 64)), texts[1],
        0);
    free(texts[0]);
    free(texts[1]);
}

Test(vectors, queries_keep_their_weights)
{
    const char *file =
        "{\"qid\":\"1\",\"vector\":{\"a\":2.5,\"b\":0,\"c\":1e-9},\"contents\":\"x\"}\n"
        "{\"qid\":\"2\",\"vector\":{}}\n"
        "{\"qid\":\"3\",\"vector\":{\"a\":-1}}\n"
        "{\"qid\":\"4\",\"vector\":[0.5],\"contents\":\"y\"}\n"
        "{\"qid\":\"5\",\"vector\":{},\"contents\":\"z\"}\n";
    test_reading reading = test_queries("q", file, (pdx_query_file_options){.vectors = true});
    test_expect(reading, "1|x;2|;4|y;5|z;", 1);
    test_expect_values(reading, "1|a:2.5 c:1e-09 ;2|;", 1);
    test_expect_part(reading.notices, "line 3: the term 'a' has a negative weight");
    test_expect_values(test_queries("q", file, (pdx_query_file_options){0}), "", 2);
    test_expect_values(
        test_queries("q", file, (pdx_query_file_options){.fields = "contents", .vectors = true}),
        "", 2);
    test_expect_values(test_queries("q",
                                    test_format("{\"vector\":{%s}}\n{\"vector\":{\"b\":1}}",
                                                test_times("\"a\":1,", 40000)),
                                    (pdx_query_file_options){.vectors = true}),
                       "2|b:1 ;", 0);
}

Test(vectors, a_query_may_repeat_its_tokens_beyond_a_window)
{
    const char *tokens = test_times("##ing ? , : ", 30000);
    test_reading reading =
        test_queries("q.tsv", test_format("7\t%sa\n8\tb b\n", tokens), (pdx_query_file_options){0});
    test_expect(reading, test_format("7|%sa;8|b b;", tokens), 0);
    cr_assert_str_empty(reading.notices);
}
