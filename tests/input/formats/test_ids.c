/* Which key or column is taken for the id, and what the top of a table is taken for. */
#include "support/reading.h"

static const char *check(const char *name, const char *content, const char *records)
{
    test_reading got = test_documents(name, content, DEFAULTS);
    test_expect(got, records, 0);
    return got.notices;
}

/* Writes three records with two fields and a text, as JSON and as CSV, and expects their ids. Each
 * character of `first`, `second` and `ids` is the value in one record. */
static void check_fields(const char *first_name, const char *first, const char *second_name,
                         const char *second, const char *ids)
{
    const char *json = "";
    const char *csv = test_format("%s,%s,text\n", first_name, second_name);
    for (size_t i = 0; i < 3; i++) {
        json = test_format("%s{\"%s\":\"%c\",\"text\":\"x\",\"%s\":\"%c\"}\n", json, first_name,
                           first[i], second_name, second[i]);
        csv = test_format("%s%c,%c,x\n", csv, first[i], second[i]);
    }
    const char *records = test_format("%c|x;%c|x;%c|x;", ids[0], ids[1], ids[2]);
    test_expect(test_documents("c.jsonl", json, DEFAULTS), records, 0);
    test_expect(test_documents("c.csv", csv, WITH(.text_fields = "text")), records, 0);
}

Test(ids, the_most_specific_field_wins)
{
    check_fields("pid", "pqr", "docid", "dde", "pqr");
    check_fields("doc_id", "def", "passage_id", "pqr", "pqr");
    check_fields("docId", "ddd", "chunkId", "pqr", "pqr");
    check_fields("id", "ddd", "chunk_id", "pqr", "pqr");
    check_fields("passage_id", "pqr", "id", "abc", "abc");
    check_fields("docid", "def", "_id", "abc", "abc");
    check_fields("docid", "dde", "paragraph_id", "010", "dde");
    check_fields("qid", "777", "docno", "def", "def");
}

Test(ids, a_field_that_cannot_be_one_is_passed_over)
{
    check_fields("pid", "777", "docid", "def", "def");
    check_fields("id", "   ", "docid", "def", "def");
    check_fields("pid", "777", "level", "iiw", "123");
    check_fields("author", "aba", "year", "xyz", "123");
    check_fields("label", "012", "id", "   ", "123");
    check("c.jsonl", "{\"title\":\"T\"}{\"title\":\"U\"}{\"title\":\"\",\"text\":\"c\"}",
          "1|T;2|U;3|c;");
    check("c.csv", "spam,text\nTrue,a\nFalse,b\n", "1|True a;2|False b;");
    check("c.jsonl", "{\"id\":true,\"text\":\"a\"}\n{\"id\":null,\"text\":\"b\"}", "1|a;2|b;");
    check("c.jsonl", "{\"id\":[1,2],\"docid\":\"d\",\"text\":\"a\"}", "d|a;");
    check("c.jsonl", "{\"title\":\"T\",\"text\":\"a\"}\n{\"title\":\"T\",\"text\":\"b\"}",
          "1|T a;2|T b;");
}

Test(ids, those_of_ordinary_files_stay_even_if_they_repeat)
{
    check_fields("id", "aaa", "n", "123", "aaa");
    check_fields("docid", "dde", "n", "123", "dde");
    check("c.csv", "name,text\na,x\nb,y\n", "a|x;b|y;");
    check("c.csv", ",text\n0,x\n1,y\n", "0|x;1|y;");
    check("c.tsv", "a\tx\na\ty\nb\tz\n", "a|x;a|y;b|z;");
    check("c.tsv", "my first file\tx\nmy other file\ty\n", "my first file|x;my other file|y;");
    check("c.jsonl", "{\"id\":\"a\",\"text\":\"x\"}\n{\"docid\":\"b\",\"text\":\"y\"}", "a|x;b|y;");
    test_expect(test_documents("c.csv", "name,text\na,x\na,y\n", WITH(.ids_may_repeat = true)),
                "a|x;a|y;", 0);
}

Test(ids, records_that_all_lack_them_are_numbered)
{
    const char *content = "{\"text\":\"a\"}\n\n{\"text\":\"b\",\"url\":\"u\"}\n";
    test_expect_part(check("c.jsonl", content, "1|a;2|b;"), "so they are numbered");
    test_expect(test_documents("c.jsonl", content, WITH(.adding = true)),
                "c.jsonl:1|a;c.jsonl:2|b;", 0);
    test_expect(test_documents("c.jsonl", content, WITH(.id_field = "url")), "u|b;", 1);
    test_expect(test_documents("c.jsonl", "{\"text\":\"a\"}\n{\"id\":7,\"text\":\"b\"}", DEFAULTS),
                "7|b;", 1);
    const char *path = test_write_text("c.jsonl", test_times(content, 2));
    test_expect(test_read_path(path, WITH(.shard = 0, .shards = 3)), "", 0);
    test_expect(test_read_path(path, WITH(.shard = 1, .shards = 3)), "1|a;2|b;3|a;4|b;", 0);
}

Test(ids, one_that_lies_beyond_the_sample_is_used)
{
    const char *text = test_times("x", 300000);
    const char *records = test_format("a|%s;b|y;", text);
    check("c.jsonl",
          test_format("{\"text\":\"%s\",\"id\":\"a\"}\n{\"text\":\"y\",\"id\":\"b\"}", text),
          records);
    check("c.tsv", test_format("text\tid\n%s\ta\ny\tb\n", text), records);
}

Test(ids, a_table_without_a_header_may_lack_them)
{
    check("c.tsv", "a fine old film\t1\nnot worth the time\t0\n",
          "1|a fine old film 1;2|not worth the time 0;");
    check("c.tsv", "2020-01-01\ta\n2020-01-01\tb\n", "1|2020-01-01 a;2|2020-01-01 b;");
    test_reading got = test_documents("c.tsv", test_times("ham\ta\nspam\tb\n", 8), DEFAULTS);
    test_expect_part(got.records, ";16|spam b;");
    test_expect_part(got.notices, "rows are numbered");
}

Test(tables, a_title_is_no_document)
{
    static const char *const titles[] = {"Field notes,\n,\n", "Notes,\n,\n", "Field notes\n",
                                         "Field notes,\nMay 2020,\n\n", "# saved on May 5, 2020\n"};
    for (size_t i = 0; i < PDX_COUNT_OF(titles); i++)
        test_expect_part(check("c.csv", test_format("%sa,x\nb,y\n", titles[i]), "a|x;b|y;"),
                         "title");
    test_expect_part(check("c.csv", "Values,\nd1,x\n", "d1|x;"), "title");
    check("c.csv", "```csv\nlabel,text\n0,x\n```\n", "1|0 x;");
    check("c.csv", "Field notes,\nname,remark\nd1,x\n", "d1|x;");
    check("c.tsv", "d1\t\n\nd2\tx\n", "d1|;d2|x;");
    check("c.csv", "a,\nb,x\n", "a|;b|x;");
    check("c.csv", "#1,x\n#2,y\n", "#1|x;#2|y;");
}

Test(tables, a_separator_in_the_text_is_not_the_separator)
{
    check("c.csv", "1,\"a;b\"\n2,\"c;d\"\n", "1|a;b;2|c;d;");
    check("c.csv", "1, \"a;b\nc;d\ne;f\"\n", "1|a;b c;d e;f;");
    check("c.csv", "1,\"a\tb|c\"\n", "1|a b|c;");
    check("c.csv", "1;\"a,b\"\n2;c,d\n", "1|a,b;2|c,d;");
    check("c.csv", "1,a;b\n2,c;d\n", "1|a;b;2|c;d;");
    check("c.csv", "1\tsaid, \"hi\"\n", "1|said, \"hi\";");
}

Test(tables, a_text_with_tabs_is_none)
{
    static const char *const texts[] = {"2020-01-01\ta\n2020-01-02\tb\n2020-01-03\tc\n",
                                        "INFO\ta\nINFO\tb\nWARN\tc\n"};
    test_make_directory("d");
    for (size_t i = 0; i < PDX_COUNT_OF(texts); i++) {
        test_write_text("d/changes", texts[i]);
        cr_assert_eq(test_read_path(test_path("d"), DEFAULTS).counts.documents, 1);
    }
    test_write_text("d/changes", "a\tx\nb\ty\nc\tz\n");
    test_expect(test_read_path(test_path("d"), DEFAULTS), "a|x;b|y;c|z;", 0);
    check("changes", "2020-01-01\ta\n2020-01-01\tb\n", "changes|2020-01-01 a 2020-01-01 b;");
}

Test(tables, tsv_as_spreadsheets_save_it_again)
{
    check("c.tsv", "d1;a, b\nd2;\"c;d\"\n", "d1|a, b;d2|c;d;");
    check("c.tsv", "d1\t\"a\nb\"\tc\nd2\td\te\n", "d1|a b c;d2|d e;");
    check("c.tsv", "d1\t\"a\nd2\tb\"\nd3\tc\n", "d1|\"a;d2|b\";d3|c;");
}
