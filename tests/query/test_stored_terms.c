/* Queries of terms as they are stored: pretokenized text, and vectors. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/asking.h"

static pairdex_index *open_index;

static void close_index(void)
{
    pairdex_close(open_index);
}

TestSuite(stored_terms, .fini = close_index);

static bool check_count(void *context, const pairdex_term *term)
{
    pairdex_query query = {.id = {"q", 1}, .text = term->text};
    const test_answer *answer =
        test_ask_query(open_index, query, (pairdex_search_options){.pretokenized = true});
    cr_expect_eq(answer->result.hits, term->documents, "%.*s", (int)term->text.size,
                 term->text.data);
    ++*(int *)context;
    return true;
}

Test(stored_terms, every_term_finds_its_count)
{
    static const pairdex_build_options builds[] = {
        {.stem = "english"},
        {.analyzer = "whitespace"},
        {.analyzer = "anserini", .fields = "title,text"},
        {.analyzer = "code", .fields = "title,text"},
        {.analyzer = "whitespace", .fields = "title,text"},
    };
    char text[1024];
    (void)sprintf(text,
                  "{\"id\":\"a\",\"title\":\"agreed universities AND -x (y) \\\"z\\\" w* %0300d\","
                  "\"text\":\"title:a C++ a\\\\n get_user 河流 %0253d\"}\n"
                  "{\"id\":\"b\",\"title\":\"agree\",\"text\":\"NOT x U.S. “q” a\"}\n",
                  1, 2);
    for (size_t i = 0; i < sizeof builds / sizeof *builds; i++) {
        pairdex_error error;
        int terms = 0;
        pairdex_close(open_index);
        open_index = test_index_text("a.jsonl", text, builds[i]);
        test_ok(pairdex_terms(open_index, NULL, check_count, &terms, &error), &error);
        cr_assert_gt(terms, 12);
    }
}

Test(stored_terms, escapes_are_undone_if_that_gives_a_term)
{
    const pairdex_search_options options = {.pretokenized = true};
    open_index = test_index_text(
        "a.jsonl", "{\"id\":\"a\",\"text\":\"x\\\\y\"}\n{\"id\":\"b\",\"text\":\"x\\\\n\"}\n",
        (pairdex_build_options){.analyzer = "whitespace"});
    cr_expect_str_eq(test_ask(open_index, "x\\\\y", options)->ids, "a");
    cr_expect_str_eq(test_ask(open_index, "x\\x5Cy", options)->ids, "a");
    cr_expect_str_eq(test_ask(open_index, "x\\y", options)->ids, "a");
    cr_expect_str_eq(test_ask(open_index, "x\\n", options)->ids, "b");
    cr_expect_str_eq(test_ask(open_index, "x\\", options)->ids, "");
}

static const char pets[] = "a\tcat cat dog\nb\tdog\nc\tcats bird\n";

static const test_answer *ask_vector(double cat, double dog, pairdex_search_options options)
{
    const pairdex_weighted_term vector[] = {
        {{"cat", 3}, cat / 2}, {{"dog", 3}, dog}, {{"Bird", 4}, 0}, {{"cat", 3}, cat / 2}};
    return test_ask_query(
        open_index, (pairdex_query){{"q", 1}, {"bird", 4}, .vector = vector, .vector_size = 4},
        options);
}

Test(stored_terms, a_weight_counts_as_so_many_repeats)
{
    static char text[200000];
    const pairdex_search_options ranked = {.top = 5};
    open_index = test_index_text("a.tsv", pets, (pairdex_build_options){.freqs = true});
    double cat = test_ask(open_index, "cat", ranked)->best;
    double dog = test_ask(open_index, "cat dog", ranked)->best - cat;
    cr_assert_float_eq(ask_vector(2.5, 0.25, ranked)->best, 2.5 * cat + 0.25 * dog, 1e-9);
    for (int repeats = 1, at = 0; repeats < 40000; repeats++) {
        at += sprintf(text + at, repeats == 6 ? "dog cat " : "cat ");
        for (int way = 0; way < 3 && (repeats < 12 || repeats == 39999); way++) {
            pairdex_search_options options = {
                .top = 5, .literal = way == 1, .pretokenized = way == 2};
            cr_assert_float_eq(test_ask(open_index, text, options)->best,
                               repeats * cat + (repeats >= 6) * dog, 1e-6);
        }
    }
    cr_expect_str_eq(
        test_ask(open_index, "NOT dog dog dog dog OR bird", (pairdex_search_options){0})->ids, "c");
    cr_expect_str_eq(test_ask(open_index, "dog dog dog dog AND bird", ranked)->ids, "ba");
}

Test(stored_terms, a_vector_matches_any_term_of_some_weight)
{
    open_index = test_index_text("a.tsv", pets, (pairdex_build_options){0});
    cr_expect_str_eq(ask_vector(1, 1, (pairdex_search_options){0})->ids, "ab");
    cr_expect_str_eq(ask_vector(1, 1, (pairdex_search_options){.op = "and"})->ids, "a");
    cr_expect_str_eq(ask_vector(1, 0, (pairdex_search_options){0})->ids, "a");
    cr_expect_str_eq(ask_vector(0, 0, (pairdex_search_options){0})->ids, "");
    const double bad[] = {-1, NAN, INFINITY};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        cr_expect_not_null(strstr(ask_vector(1, bad[i], (pairdex_search_options){0})->error.message,
                                  "query q: the weight of 'dog'"));
}
