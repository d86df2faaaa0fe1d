#include "support/reading.h"

#define A "{\"id\":\"a\",\"text\":\"one\"}"
#define B "{\"id\":\"b\",\"text\":\"two\"}"

static void check(const char *content, const char *records, uint64_t malformed)
{
    test_expect(test_documents("c.json", content, DEFAULTS), records, malformed);
}

Test(json, every_layout)
{
    static const char *const files[] = {
        A "\n\n" B "\n",
        A B,
        "[" A ", " B "]",
        "[\r\n  " A ",\r\n  " B ",\r\n]\r\n",
        "[" A "]\n[" B "]\n",
        "\x1E" A "\n\x1E" B "\n",
        "\xEF\xBB\xBF" A "\n\xEF\xBB\xBF" B,
        "{\n  \"text\" : \"one\",\n  \"id\" : \"a\"\n}\n{\n\t\"id\": \"b\",\n\t\"text\": "
        "\"two\"\n}",
        "[\n{\n\"id\": \"a\",\n\"x\": [\n{\n\"id\": 1\n},\n{}\n],\n\"text\": \"one\"\n},\n" B "\n]",
    };
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        test_expect(test_documents("c", files[i], DEFAULTS), "a|one;b|two;", 0);
}

Test(json, every_dialect)
{
    check("{\"id\":7,\"contents\":\"x\",\"extra\":\"no\",\"n\":NaN,\"m\":-1.5e3}", "7|x;", 0);
    check("{\"_id\":\"<d>\",\"title\":\"T\",\"text\":\"x\",\"metadata\":{\"id\":\"}\",\"text\":1}}",
          "<d>|T x;", 0);
    check("{\"title\":\"t1\",\"url\":\"u\",\"content\":\"x\"}", "t1|x;", 0);
    check("{\"title\":\"T\",\"content\":\"x\",\"id\":1}", "1|x T;", 0);
    check("{\"title\":\"T\",\"text\":\"x\"}", "T|x T;", 0);
    check("{\"docid\":\"5#0\",\"title\":\"T\",\"text\":\"x\"}", "5#0|T x;", 0);
    check("{\"id\":null,\"_id\":{\"$oid\":\"f0\"},\"text\":[\"x\",\"y\",3]}", "f0|x y 3;", 0);
    check("{\"id\":18446744073709551617,\"text\":\"x\"}", "18446744073709551617|x;", 0);
    check(A "{\"id\":\"e\",\"text\":\"\"}{\"id\":\"n\",\"text\":null}" B, "a|one;e|;n|;b|two;", 0);
}

Test(json, fields_by_name_and_path)
{
    const char *content = "{\"id\":1,\"meta\":{\"url\":\"u\",\"by\":{\"name\":\"N\"}},\"t\":\"x\","
                          "\"text\":\"no\",\"title\":\"no\"}";
    test_expect(test_documents("c.json", content,
                               WITH(.id_field = "meta.url", .text_fields = "t,meta.by.name")),
                "u|N x;", 0);
    test_expect(test_documents("c.json", "{\"title\":\"T\",\"t\":\"x\"}", WITH(.text_fields = "t")),
                "T|x;", 0);
}

Test(json, escapes)
{
    check(
        "{\"i\\u0064\":\"a\\t\\\"\\nb\",\"text\":\"caf\\u00E9\\n\\ud83d\\ude00 \\ud83dx \\\\\\/\"}",
        "a\t\"\nb|café 😀 \xEF\xBF\xBDx \\/;", 0);
}

Test(json, a_line_cut_anywhere_spares_its_neighbours)
{
    const char *whole = "{\"id\":\"x\",\"m\":{\"k\":[1,{\"z\":true}]},\"text\":\"a\\\"\\u00e9\"}";
    for (int size = 1; size < (int)strlen(whole); size++) {
        check(test_format(A "\n%.*s\n" B "\n" A "\n", size, whole), "a|one;b|two;a|one;", 1);
        check(test_format(A "\n%.*s\n" B, size, whole), "a|one;b|two;", 1);
        check(test_format("[\n " A ",\n %.*s\n " B "\n]", size, whole), "a|one;b|two;", 1);
    }
}

Test(json, faults_are_reported_with_their_line)
{
    static const char *const cases[][2] = {
        {"{\"text\":\"x\"}", "no id"},
        {"{\"id\":1,\"other\":\"x\"}", "no text"},
        {"{\"id\":\"\",\"text\":\"x\"}", "the id is empty"},
        {"{\"id\":1 \"text\":\"x\"}", "a comma or } is missing"},
        {"{'id':1}", "double quotes"},
        {"{\"id\":1,\"text\":\"C:\\dir\"}", "invalid escape"},
        {"{\"id\":1,\"text\":nope}", "misspelled"},
        {"words", "not a JSON object"},
        {"{\"id\":{\"0\":1,\"1\":2},\"text\":{\"0\":\"x\",\"1\":\"y\"}}", "several values"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++) {
        const char *content = test_format(A "\n%s\n" B "\n", cases[i][0]);
        check(content, "a|one;b|two;", 1);
        test_reading got = test_documents("c.json", content, WITH(.strict = true));
        test_expect_failure(got, PDX_ERR_INPUT, cases[i][1]);
        test_expect_part(got.err.message, "c.json, line 2: ");
    }
}

Test(json, recovers_inside_arrays_and_indented_objects)
{
    check("[" A ",{\"id\":\"x\",\"text\":\"say \"hi\"\",\"m\":{\"k\":1}}," B "]", "a|one;b|two;",
          1);
    check("[\n  {\n    \"id\": oops,\n    \"m\": [\n      " A "\n    ]\n  },\n  " B "\n]", "b|two;",
          1);
    check("[" A "," B ",", "a|one;b|two;", 1);
}

Test(json, depth_has_a_limit)
{
    const char *deep =
        test_format("{\"id\":1,\"text\":%s\"x\"%s}", test_times("[", 255), test_times("]", 255));
    check(deep, "1|x;", 0);
    deep = test_format("{\"id\":1,\"text\":%s\n" B, test_times("[", 100000));
    check(deep, "b|two;", 1);
    test_expect_failure(test_documents("c.json", deep, WITH(.strict = true)), PDX_ERR_LIMIT,
                        "limit of 256 levels");
}

Test(json, the_id_may_follow_a_text_larger_than_memory)
{
    const char *written = test_times("caf\\u00e9 ", 100000);
    const char *text = test_times("café ", 100000);
    check(test_format("{\"title\":\"%s\",\"text\":\"%sz\",\"id\":1}\n" B, written, written),
          test_format("1|%s%sz;b|two;", text, text), 0);
}

Test(json, a_long_value_that_is_left_out_is_named)
{
    const char *content =
        test_format("{\"id\":1,\"story\":\"%s\",\"title\":\"T\"}", test_times("x ", 50));
    test_reading got = test_documents("c.json", content, DEFAULTS);
    test_expect(got, "1|T;", 0);
    test_expect_part(got.notices, "line 1: the key 'story' is not indexed");
    cr_assert_null(
        strstr(test_documents("c.json", content, WITH(.text_fields = "title")).notices, "story"));
}
