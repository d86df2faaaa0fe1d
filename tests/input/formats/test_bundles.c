/* A file of many documents is not taken for one in silence. */
#include "support/reading.h"

#define MAIL "From a@example.org Mon Jan  6 10:00:00 2020\nSubject: a\n\nb\n\n"

/* The notices for a file in a directory. */
static const char *notices_of(const char *name, const char *content)
{
    static unsigned serial;
    const char *directory = test_format("d%u", serial++);
    test_make_directory(directory);
    test_write_text(test_format("%s/%s", directory, name), content);
    return test_read_path(test_path(directory), DEFAULTS).notices;
}

Test(bundles, each_kind_is_named)
{
    static const char *const cases[][3] = {
        {"inbox", MAIL MAIL, "mbox"},
        {"cran", ".I 1\n.T\na\n.I 2\n.T\nb\n", "SMART"},
        {"a.nbib", "\nPMID- 1\nTI  - a\n\nPMID- 2\nTI  - b\n", "MEDLINE"},
        {"a.bib", "% mine\n@Article{a,\n}\n@book{b,\n}\n", "BibTeX"},
        {"a.xml", "<rss><channel><title>t</title><item>a b</item><item>c d</item></channel></rss>",
         "give --record item"},
        {"a.xml", "<?xml version='1.0'?><grant>a b c</grant><?xml version='1.0'?><grant>d</grant>",
         "give --record grant"},
        {"a.html", "<!DOCTYPE html><p>a\n<!DOCTYPE html><p>b", "several pages"},
        {"a.html", "<html><p>a</p></html>\n<html><p>b</p></html>", "several pages"},
        {"a.txt", "{\"story\":\"a\"}\n{\"story\":\"b\"}\n", "JSON lines"},
        {"a.txt", "a\tx\nb\ty\nc\tz\n", "--format tsv"},
        {"a.txt", "id,text\n1,a\n", "--format csv"},
        {"a.txt", "Remarks\n<DOC>\n<DOCNO>a</DOCNO></DOC>\n<DOC>\n", "--format trec"},
        {"a.json", "{\"title\":\"all\",\"docs\":[{\"text\":\"a\"},{\"text\":\"b\"}]}",
         "--record docs"},
        {"a.json", "{\"text\":{\"0\":\"a\",\"1\":\"b\"}}", "an object for each row"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++)
        test_expect_part(notices_of(cases[i][0], cases[i][1]), cases[i][2]);
    test_expect_part(notices_of("inbox", test_format(MAIL "%s", test_times("long ", 20000))),
                     "mbox");
}

Test(bundles, single_documents_get_no_warning)
{
    static const char *const cases[][2] = {
        {"mail", MAIL},
        {"poem", "From here\nto there\nFrom there\nto here\n"},
        {"ls.1", ".TH LS\n.I 1\nis\n.I 2\nis\n"},
        {"a.java", "@Override\nint a() {}\n@Override\nint b() {}\n"},
        {"a.xml", "<article><title>t</title><p>a b c</p><p>d e f</p></article>"},
        {"a.html", "<html><html><p>a</p></html></html>"},
        {"a.json", "{\"_id\":1,\"authors\":[{\"name\":\"a\"},{\"name\":\"b\"}],\"text\":\"x\"}"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++) {
        const char *notices = notices_of(cases[i][0], cases[i][1]);
        cr_assert_eq(pdx_count_byte(pdx_string(notices), '\n'), 1, "%s", notices);
    }
    cr_assert_str_empty(
        test_documents("inbox", MAIL MAIL, WITH(.format = PDX_FORMAT_TEXT)).notices);
}

Test(bundles, json_records_may_lie_in_a_wrapper)
{
    const char *content = test_format(
        "{\"note\":\"\\\"docs\\\":[{ %s\",\"data\":[\n {\"docs\": [\n  {\"id\":1,\"text\":\"a\"},\n"
        "  {\"id\":2,\"text\":\"b\"}]},\n "
        "{\"other\":[{\"id\":9}],\"docs\":[{\"id\":3,\"text\":\"c\"}]}]}",
        test_times("x", 300000));
    test_expect(test_documents("c.json", content, WITH(.record_name = "docs")), "1|a;2|b;3|c;", 0);
}
