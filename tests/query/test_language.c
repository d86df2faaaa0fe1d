/* The corners of the query language. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pairdex.h"
#include "support/scratch.h"

static pairdex_error error;
static pairdex_index *open_index;

static void close_index(void)
{
    pairdex_close(open_index);
}

TestSuite(language, .fini = close_index);

static void build(const char *text, pairdex_build_options options)
{
    const char *input = test_write("input.tsv", text, strlen(text));
    pairdex_runtime runtime = {.struct_size = sizeof runtime, .memory_bytes = 32 << 20};
    options.struct_size = sizeof options;
    test_ok(pairdex_build(test_path("i"), &input, 1, &options, NULL, NULL, &error), &error);
    open_index = pairdex_open(test_path("i"), NULL, &runtime, &error);
    test_ok(open_index != NULL, &error);
}

static bool append_id(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    strncat(context, match->id.data, match->id.size);
    return true;
}

/* The ids of the matches, one after another, or else the error. */
static const char *ask(const char *text, pairdex_search_options options)
{
    static char ids[64];
    pairdex_sink sink = {sizeof sink, ids, .match = append_id};
    options.struct_size = sizeof options;
    ids[0] = '\0';
    return pairdex_search_one(open_index, &options, text, &sink, &error) ? ids : error.message;
}

static void expect(const char *const cases[][2], size_t count, const char *op, uint32_t top)
{
    for (size_t i = 0; i < count; i++) {
        const char *got = ask(cases[i][0], (pairdex_search_options){.op = op, .top = top});
        cr_expect_str_eq(got, cases[i][1], "%s gave '%s', not '%s'", cases[i][0], got, cases[i][1]);
    }
}

#define EXPECT(op, ...) EXPECT_TOP(op, 0, __VA_ARGS__)
#define EXPECT_TOP(op, top, ...)                                                                   \
    do {                                                                                           \
        static const char *const cases[][2] = {__VA_ARGS__};                                       \
        expect(cases, sizeof cases / sizeof *cases, op, top);                                      \
    } while (0)

static const char pets[] = "a\tcat and dog\nb\tcat\nc\tdog or e-mail\nd\tnot a bird 2 3\ne\t\n";

Test(language, operators_bind_as_usual)
{
    build(pets, (pairdex_build_options){0});
    EXPECT("and", {"cat dog OR bird", "ad"}, {"cat (dog OR bird)", "a"}, {"NOT cat", "cde"},
           {"bird OR NOT dog", "bde"}, {"NOT NOT cat", "ab"}, {"dog -e-mail", "a"},
           {"-(cat OR dog)", "de"}, {"+cat +unicorn", ""}, {"dog AND NOT cat", "c"});
    EXPECT("or", {"cat AND dog bird", "ad"}, {"+dog cat", "ac"}, {"cat dog NOT mail", "ab"},
           {"cat unicorn", "ab"}, {"+unicorn cat", ""}, {"+e-cat", ""}, {"e-cat", "abc"});
}

Test(language, what_cannot_be_an_operator_is_text)
{
    build(pets, (pairdex_build_options){0});
    EXPECT("and", {"AND cat", "a"}, {"dog OR", "c"}, {"NOT", "d"}, {"cat and dog", "a"},
           {"cat) (dog", "a"}, {"((cat)", "ab"}, {"\"cat", "ab"}, {"cat - dog", "a"},
           {"cat --dog", "a"}, {"2*3", "d"}, {"* cat ()", "ab"}, {"cat AND ?", "ab"}, {"-", ""},
           {"dog AND OR mail", "c"}, {"cat -AND", "b"}, {"e-ma*, dog?", "c"}, {"zebra*", ""},
           {"cat \xff", ""}, {"\"\"", ""});
}

Test(language, phrases_follow_stop_words_and_ideographs)
{
    build("a\tbill of rights 工具\nb\tbill rights 具工\nc\tto be or not to be 工 x 具\n",
          (pairdex_build_options){.positions = true, .stop_words = test_write("stop", "of", 2)});
    EXPECT("and", {"\"bill of rights\"", "a"}, {"\"bill rights\"", "b"}, {"\"of bill\"", "ab"},
           {"工具", "a"}, {"工 具", "abc"}, {"rights工具", "a"}, {"bill工具", ""},
           {"\"to be or not to be\"", "c"}, {"“bill rights”", "b"}, {"\"be to\"", ""},
           {"\"to be to be\"", ""}, {"of", ""}, {"bill -\"bill rights\"", "a"});
    EXPECT("and", {"\"bill rights\"~1", "ab"}, {"\"bill of rights\"~5", "a"},
           {"\"rights bill\"~99999999999", ""}, {"\"to to\"~2", ""}, {"\"to to\"~3", "c"},
           {"\"be be be\"~9", ""}, {"\"to or to\"~1", ""}, {"(\"to or to\"~2)", "c"},
           {"\"工具\"~1", "ac"}, {"\"bill\"~1", "ab"}, {"\"bill rights\"~", "b"});
}

Test(language, long_words_are_told_apart)
{
    enum { LONG = 70000 };
    static char text[4 * LONG], word[LONG + 1];
    static const int sizes[] = {255, 256, 300, 300, 65536};
    memset(word, 'x', LONG);
    for (int i = 0, at = 0; i < 5; i++)
        at += sprintf(text + at, "%c\t%.*s%d\n", 'a' + i, sizes[i] - 1, word, i);
    build(text, (pairdex_build_options){0});
    for (int i = 0; i < 5; i++) {
        (void)sprintf(text, "%.*s%d", sizes[i] - 1, word, i);
        const char id[] = {(char)('a' + i), '\0'};
        cr_assert_str_eq(ask(text, (pairdex_search_options){0}), id);
    }
}

/* A head that is an x is numbered. */
static const char *repeat(const char *head, int times, const char *middle, const char *tail)
{
    static char text[1 << 20];
    int at = 0;
    for (int i = 0; i < times; i++)
        at +=
            strcmp(head, "x") == 0 ? sprintf(text + at, "x%d ", i) : sprintf(text + at, "%s", head);
    at += sprintf(text + at, "%s", middle);
    for (int i = 0; i < times; i++)
        at += sprintf(text + at, "%s", tail);
    return text;
}

Test(language, limits_are_named)
{
    build(pets, (pairdex_build_options){.freqs = true});
    const pairdex_search_options any = {.op = "or"};
    cr_assert_str_eq(ask(repeat("(x ", 64, "bird", ")"), any), "d");
    cr_assert_str_eq(ask(repeat("(", 100000, "bird", ""), any), "d");
    cr_assert_not_null(strstr(ask(repeat("(", 65, "bird", ")"), any), "nesting limit is 64"));
    cr_assert_not_null(strstr(ask(repeat("(", 400000, "bird", ")"), any), "nesting limit is 64"));
    cr_assert_str_eq(ask(repeat("x", 9999, "bird", ""), any), "d");
    cr_assert_not_null(strstr(ask(repeat("x", 10000, "bird", ""), any), "limit is 10000"));
    cr_assert_str_eq(ask(repeat("x ", 400000, "bird", ""), any), "d");
    cr_assert_str_eq(ask(repeat("x y ", 25000, "bird", ""), any), "d");
    cr_assert_not_null(strstr(ask(repeat("x.", 40000, "bird", ""), any), "limit is 40000"));
}

Test(language, two_thousand_words_rank_under_the_least_cap)
{
    static char text[40000];
    (void)snprintf(text, sizeof text, "a\tx1\nb\t%.30000s\n", repeat("x", 2000, "", ""));
    build(text, (pairdex_build_options){.freqs = true});
    cr_assert_str_eq(ask(repeat("x", 2000, "", ""), (pairdex_search_options){0}), "b");
    cr_assert_str_eq(ask(repeat("x", 2000, "", ""), (pairdex_search_options){.top = 5}), "ba");
    cr_assert_str_eq(ask("x* -x1999", (pairdex_search_options){.top = 5}), "a");
}

static const char compounds[] = "a\t10.0.1.5 O_DIRECT don't\nb\t10.0.5.1 direct, o t "
                                "don\nc\t长江是中国最长的河流\nd\t流河 10\n";

Test(language, a_compound_matches_in_order)
{
    build(compounds, (pairdex_build_options){.positions = true});
    EXPECT("and", {"10.0.1.5", "a"}, {"o-direct", "a"}, {"don’t", "a"}, {"10 0 1 5", "ab"},
           {"o\u00A0direct", "ab"}, {"o，direct", "ab"}, {"10 -10.0.1.5", "bd"}, {"0.1.5*", "a"},
           {"河流，长江", "c"}, {"\x1B[31mO_DIRECT\x1B[0m", "a"});
    EXPECT("or", {"10.0.5.1 河流", "bc"});
}

Test(language, without_positions_a_compound_is_its_parts)
{
    build(compounds, (pairdex_build_options){0});
    EXPECT("and", {"10.0.1.5", "ab"}, {"河流", "cd"});
    EXPECT("or", {"10.7", "abd"}, {"长河", "c"});
}

Test(language, ranking_requires_only_what_is_quoted_or_signed)
{
    build(compounds, (pairdex_build_options){.positions = true});
    EXPECT_TOP(NULL, 9, {"中国最长的河流是哪一条", "cd"}, {"10.0.1.5", "abd"}, {"\"河流\"", "c"},
               {"+河流", "c"}, {"+10.0.5.1", "b"}, {"流 -河流", "d"}, {"流 NOT (河流 x)", "d"});
    EXPECT_TOP("and", 9, {"10.0.1.5", "ab"}, {"河流", "dc"});
}

Test(language, words_are_found_inside_korean_and_thai_runs)
{
    build("a\t서울은 한국의 수도\nb\t울산 서쪽\nc\tผมชอบกินข้าวผัด\nd\tวาข้\n",
          (pairdex_build_options){.freqs = true});
    EXPECT("and", {"서울", "a"}, {"울", "ab"}, {"ข้าว", "c"}, {"ชอบ ผัด", "c"}, {"ขาว", ""});
    EXPECT_TOP(NULL, 9, {"서울에서", "ab"}, {"ข้าวอะไร", "cd"});
}

Test(language, a_whole_word_as_a_prefix_finds_its_stem)
{
    build("a\trunning\nb\trunningmate\nc\trune\nd\thappy\n",
          (pairdex_build_options){.stem = "english"});
    EXPECT("and", {"running*", "ab"}, {"run*", "abc"}, {"happy*", "d"}, {"runs*", "a"},
           {"run* -running*", "c"});
}

Test(language, no_phrase_crosses_values_or_packed_documents)
{
    build("a\tblack\x1F"
          "cat red\nb\tfox\nc\tblack cat, red of fox\n",
          (pairdex_build_options){
              .positions = true, .pack = 2, .stop_words = test_write("stop", "of", 2)});
    EXPECT("and", {"\"black cat\"", "c"}, {"\"black of cat\"", ""}, {"\"red of fox\"", "c"},
           {"\"cat red\"", "ac"}, {"black fox", "ac"});
}
