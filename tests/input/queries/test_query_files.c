#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "support/packing.h"
#include "support/reading.h"

#define ASKING(...) ((pdx_query_file_options){__VA_ARGS__})

static void check(const char *content, const char *fields, const char *records, uint64_t malformed)
{
    test_expect(test_queries("q", content, ASKING(.fields = fields)), records, malformed);
}

Test(query_files, every_line_gets_its_row)
{
    check("where's the dog's bowl?\n\n7:\n12:/\nq3\t\"open (\n4:caf\xE9\nsee: http://a\nhttp://b",
          NULL, "1|where's the dog's bowl?;7|;12|/;q3|\"open (;4|café;see|http://a;8|http://b;", 0);
    check("20001:1:a b\n20002:4:c\n", NULL, "20001|a b;20002|c;", 0);
    check("qid\tquery\n5\ta\n", NULL, "5|a;", 0);
    check("id;query;lang\r\n5;\"a;b\";en\r\n", NULL, "5|a;b;", 0);
    check("\"5\"\t\"a b\"\n", NULL, "5|a b;", 0);
    check("5\t\"a b\"\n", NULL, "5|\"a b\";", 0);
    check("5;a\n16;b\n", NULL, "5|a;16|b;", 0);
    test_expect(test_queries("q", "1:a\n", ASKING(.format = PDX_QUERIES_BARE)), "1|1:a;", 0);
}

Test(query_files, json)
{
    check("{\"_id\":\"q1\",\"text\":\"a\",\"metadata\":{\"query\":\"no\"}}\n"
          "{\"title\":\"no\",\"query\":\"+b -c\",\"tags\":[\"x\"]}\n{\"qid\":3}\n"
          "{\"qid\":4,\"query\":\"d\",\"text\":\"no\"}",
          NULL, "q1|a;2|+b -c;4|d;", 1);
    check("[\n{\"id\":1,\"title\":\"a\",\"desc\":\"b\",\"narr\":\"c\"}]", "title,desc", "1|a b;",
          0);
    test_expect(test_queries("q.jsonl", "// note\n{\"id\":7,\"text\":\"a\"}", ASKING(0)), "7|a;",
                1);
}

Test(query_files, sgml_topics)
{
    const char *content = "<top>\n<head> Tipster\n<num> Number: 051\n<title> Topic:\nA &amp; B\n"
                          "<desc> Description:\nc: d\n<narr> Narrative: e\n</top>\n"
                          "<top lang='bn'><num>0</num><EN-title>f <i>g</i> h</EN-title></top>";
    check(content, NULL, "51|A & B;0|f g h;", 0);
    check(content, "title,description", "51|A & B c: d;0|f g h;", 0);
    check(content, "narr", "51|e;", 1);
    check("<top><num>1<title>a\n<top><num>2<title>b</top><top><title>c</top>", NULL, "2|b;", 2);
    check("<DOC>\n<DOCNO> 1 </DOCNO>\n what is it?\n</DOC>\n", NULL, "1|what is it?;", 0);
}

Test(query_files, xml_topics)
{
    const char *content = "<?xml version=\"1.0\"?>\n<!DOCTYPE t [\n<!ELEMENT topic (query)>\n]>\n"
                          "<topics>\n<topic number=\"1\" type=\"x\">\n<query>a</query>\n"
                          "<description>b</description><subtopic number=\"2\">c</subtopic>\n"
                          "</topic>\n</topics>\n";
    check(content, NULL, "1|a;", 0);
    check(content, "desc,subtopic", "1|b c;", 0);
    check(
        "<?xml version='1.0' encoding='KOI8-R'?><topic number='1'><query>\xC4\xC1</query></topic>",
        NULL, "1|да;", 0);
}

Test(query_files, compressed_and_wide)
{
    static const char wide[] = "\xFF\xFE"
                               "1\0:\0\xE9\0\r\0\n\0";
    pdx_bytes packed = test_pack(TEST_GZIP, (pdx_bytes){(const uint8_t *)wide, sizeof wide - 1});
    test_expect(test_read_queries(ASKING(.path = test_write("q", packed.data, packed.size))),
                "1|é;", 0);
}

/* The file has a query 1 that is too long, and the query 2, "b". */
static void check_oversized(const char *content)
{
    pdx_error err = {0};
    pdx_query_file *file =
        pdx_query_file_open(&ASKING(.path = test_write_text("q", content)), &err);
    pdx_query_text query = {0};
    test_ok(file != NULL && pdx_query_file_next(file, &query, &err), &err);
    cr_assert(pdx_is(query.id, "1") && query.text.size > PDX_MAX_QUERY_BYTES, "%.20s", content);
    test_ok(pdx_query_file_next(file, &query, &err), &err);
    cr_assert(pdx_is(query.id, "2") && pdx_is(query.text, "b"), "%.20s", content);
    test_ok(pdx_query_file_next(file, &query, &err) && query.id.data == NULL, &err);
    pdx_query_file_close(file);
}

Test(query_files, a_query_past_the_limit_is_handed_over_as_too_long)
{
    const char *words = test_times("w ", 2000);
    check(test_format("1:%sz\n", words), NULL, test_format("1|%sz;", words), 0);
    words = test_times("w ", PDX_MAX_QUERY_BYTES);
    check_oversized(test_format("1:%s\n2:b\n", words));
    check_oversized(test_format("%s\nb\n", words));
    check_oversized(test_format("qid,query\n1,%s\n2,b\n", words));
    check_oversized(test_format("{\"query\":\"%s\",\"qid\":1}\n{\"query\":\"b\"}", words));
    check_oversized(test_format("<top><num>1<title>%s</top><top><num>2<title>b</top>", words));
}

Test(query_files, another_limit_fails_the_read_after_the_last_query)
{
    test_reading got =
        test_queries("q", test_format("1:a\n%s:b\n3:c\n", test_times("7", 70000)), ASKING(0));
    cr_assert_str_eq(got.records, "1|a;3|c;");
    test_expect_failure(got, PDX_ERR_LIMIT, "past a limit were skipped: 1");
}

/* A reader that waited for more than it was given would hang here. */
static void check_pipe(const char *line, const char *text, bool literal)
{
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    pdx_error err = {0};
    pdx_query_file *file =
        pdx_query_file_open(&ASKING(.path = test_format("/dev/fd/%d", ends[0])), &err);
    test_ok(file, &err);
    for (int i = 0; i < 3; i++) {
        pdx_query_text query;
        cr_assert_not(pdx_query_file_ready(file));
        cr_assert_eq(write(ends[1], line, strlen(line)), (ssize_t)strlen(line));
        cr_assert(i == 0 || literal || pdx_query_file_ready(file));
        test_ok(pdx_query_file_next(file, &query, &err), &err);
        cr_assert(pdx_is(query.text, text) && query.literal == literal);
    }
    pdx_query_file_close(file);
    cr_assert(close(ends[0]) == 0 && close(ends[1]) == 0);
}

Test(query_files, a_pipe_is_answered_at_once)
{
    check_pipe("a\n", "a", false);
    check_pipe("{\"query\":\"a\"}\n", "a", false);
    check_pipe("<top><num>1<title>a</top>\n", "a", true);
}

static bool give_up(void *context, const char *phase, uint64_t done_bytes, uint64_t total_bytes)
{
    (void)context, (void)phase, (void)done_bytes, (void)total_bytes;
    return false;
}

Test(id_files, the_wait_for_a_named_pipe_can_be_cancelled)
{
    pdx_error err = {0};
    pdx_observer observer = {.progress = give_up};
    cr_assert_eq(mkfifo(test_path("pipe"), 0600), 0);
    pdx_id_file *file = pdx_id_file_open(test_path("pipe"), NULL, PDX_MIB, &observer, &err);
    pdx_bytes id;
    cr_assert(file != NULL && !pdx_id_file_next(file, &id, &err));
    cr_assert_eq(err.code, PDX_ERR_CANCELLED);
    pdx_id_file_close(file);
}

Test(id_files, are_trimmed_lines)
{
    pdx_error err = {0};
    pdx_id_file *file = pdx_id_file_open(test_write_text("ids", "\xEF\xBB\xBF a:1 \r\n\r\n{b}"),
                                         NULL, PDX_MIB, NULL, &err);
    pdx_bytes id;
    test_ok(file && pdx_id_file_next(file, &id, &err) && pdx_is(id, "a:1"), &err);
    test_ok(pdx_id_file_next(file, &id, &err) && pdx_is(id, "{b}"), &err);
    test_ok(pdx_id_file_next(file, &id, &err) && id.data == NULL, &err);
    pdx_id_file_close(file);
}

Test(query_files, a_header_leaves_the_quotes_of_tsv_alone)
{
    check("qid\tquery\n1\t\"a b\"\n2\t\"open\n", NULL, "1|\"a b\";2|\"open;", 0);
    check("\"qid\"\t\"query\"\n\"1\"\t\"a b\"\n", NULL, "1|a b;", 0);
    check("topic\tquery\tlang\n1\ta\ten\n", NULL, "1|a;", 0);
}

Test(query_files, a_comma_that_is_not_quoted_loses_no_word)
{
    check("qid,query\n1,a, b\n", NULL, "1|a b;", 0);
}

Test(query_files, doubts_get_a_warning)
{
    test_expect_part(test_queries("q", ".I 1\n.W\na\n", ASKING(0)).notices, "SMART");
    test_expect_part(test_queries("q", "1 a\n2 b\n", ASKING(0)).notices, "needs a colon or a tab");
    test_expect_part(test_queries("q", "1:a\n", ASKING(.fields = "desc")).notices, "no effect");
}

Test(query_files, one_that_cannot_be_read_is_an_error)
{
    test_expect_failure(test_queries("q", "{\"queries\":[{\"text\":\"a\"}]}", ASKING(0)),
                        PDX_ERR_INPUT, "holds no query");
    pdx_bytes sheet = test_archive(true, (const char *[]){"sheet.xml", "<a/>", NULL});
    test_expect_failure(test_read_queries(ASKING(.path = test_write("q", sheet.data, sheet.size))),
                        PDX_ERR_INPUT, "is a binary file");
    check("", NULL, "", 0);
}
