/* Queries on an index with fields. */
#include <stdio.h>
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

TestSuite(fields, .fini = release);

static const char *write_model(void)
{
    const char *path = test_path("documents.jsonl");
    FILE *out = fopen(path, "w");
    cr_assert_not_null(out);
    for (const test_document *each = model.documents; each < model.documents + model.count;
         each++) {
        (void)fprintf(out, "{\"id\":\"d%u\",\"title\":\"", each->number);
        for (uint32_t at = 0; at <= each->length; at++) {
            if (at == test_title_tokens(each))
                (void)fputs("\",\"text\":\"", out);
            if (at < each->length)
                (void)fprintf(out, "w%u ", each->terms[at]);
        }
        (void)fputs("\"}\n", out);
    }
    cr_assert_eq(fclose(out), 0);
    return path;
}

Test(fields, random_queries_get_the_answers_of_the_oracle)
{
    static const pairdex_search_options ways[] = {
        {.op = "and"}, {.op = "or"}, {.top = 10}, {.top = 10, .op = "and"}, {.limit = 70}};
    test_random random = {11};
    (void)test_model_grow(&model, &random, 0, 2000);
    open_index = test_index_file(
        write_model(),
        (pairdex_build_options){.fields = "title,text", .positions = true, .block_bytes = 512});
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        test_check_batch(open_index, &model, &random,
                         (test_batch){40, true, .options = ways[i], .fields = true});
}

static void expect(const char *const cases[][2], pairdex_search_options options)
{
    for (; (*cases)[0] != NULL; cases++) {
        const char *got = test_ask(open_index, (*cases)[0], options)->ids;
        cr_expect_str_eq(got, (*cases)[1], "%s gave '%s', not '%s'", (*cases)[0], got, (*cases)[1]);
    }
}

#define EXPECT(options, ...) expect((const char *const[][2]){__VA_ARGS__, {NULL, NULL}}, options)

static const char records[] = "{\"id\":\"a\",\"title\":\"black cat\",\"my note\":\"dog and\"}\n"
                              "{\"id\":\"b\",\"title\":\"dog black\",\"my note\":\"cat title\"}\n"
                              "{\"id\":\"c\",\"my note\":\"author cat\"}\n";

Test(fields, a_colon_is_an_operator_only_after_a_field)
{
    open_index = test_index_text(
        "a.jsonl", records, (pairdex_build_options){.fields = "title,my note", .positions = true});
    EXPECT((pairdex_search_options){0}, {"title:cat", "a"}, {"TITLE: cat", "a"},
           {"my note:cat", "bc"}, {"cat -title:dog", "ac"}, {"cat title:-dog", "ac"},
           {"\"black cat\"", "a"}, {"\"black cat\"~99", "a"}, {"title:(dog my note:cat)", "b"},
           {"my note:AND", "a"}, {"author:cat", "c"}, {"cat title:", "b"}, {"(title:)", "b"},
           {"title:cat cat cat cat dog", "a"}, {"\"title:cat\"", ""}, {"\"cat:title\"", "b"});
    EXPECT((pairdex_search_options){.literal = true}, {"title:cat", ""}, {"title: cat", "b"});
    EXPECT((pairdex_search_options){.pretokenized = true}, {"title:cat", "a"}, {"cat", "abc"},
           {"my note:cat", "bc"}, {"title:dog my note:cat", "b"}, {"title:", ""});
}

Test(fields, anserinis_analyzer_ranks_a_bag_of_words_unless_told_otherwise)
{
    open_index =
        test_index_text("a.jsonl", records,
                        (pairdex_build_options){
                            .fields = "title,my note", .positions = true, .analyzer = "anserini"});
    EXPECT((pairdex_search_options){.top = 1}, {"-author", "c"}, {"\"cat author\"", "c"},
           {"auth*", ""}, {"title:cat -black", ""}, {"\"cat black\"~1", ""});
    EXPECT(((pairdex_search_options){.top = 1, .op = "or"}), {"\"cat author\"", ""},
           {"auth*", "c"});
    EXPECT((pairdex_search_options){0}, {"cat -author", "ab"});
}
