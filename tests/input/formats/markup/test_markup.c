#include "support/reading.h"

#define A "<DOC>\n<DOCNO>a</DOCNO>\n<TEXT>one</TEXT>\n</DOC>\n"
#define B "<DOC>\n<DOCNO>b</DOCNO>\n<TEXT>two</TEXT>\n</DOC>\n"

static void check_trec(const char *content, const char *records, uint64_t malformed)
{
    test_expect(test_documents("disk", content, DEFAULTS), records, malformed);
}

static void check_html(const char *content, const char *text)
{
    test_expect(test_documents("p.html", content, DEFAULTS), test_format("p.html|%s;", text), 0);
}

Test(trec, every_layout)
{
    static const char *const files[] = {
        A B,
        "<DOC><DOCNO>\n a \n</DOCNO>one</DOC><DOC><HL>two</HL><DOCNO>b</DOCNO></DOC>",
        "<doc>\r\n<docno>a</docno>\r\none\r\n</doc>\r\n<doc>\r\n<docno>b</docno>two</doc>",
        "<DOC id=\"a\" type=\"story\">one</DOC>\n<DOC lang=en id=b>two</DOC>",
        "<all>\n<DOC id=\"a\">one</DOC>\n<DOC id=\"b\">two</DOC></all>",
        "<?xml version=\"1.0\"?>\n<all>\n" A "<!-- <DOC> -->\n" B "</all>",
    };
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        check_trec(files[i], "a|one;b|two;", 0);
    check_trec(A "<DOC><DOCNO>e</DOCNO></DOC><DOC id='f'/>" B, "a|one;e|;f|;b|two;", 0);
}

Test(trec, tags_and_entities_separate_words_and_the_rest_is_text)
{
    check_trec("<DOC><DOCNO><x&amp;></DOCNO><F P=105>a</F>b<!-- c -->d&hyph;e &amp; R&D; &#233;"
               "<![CDATA[<f>]]> g<h and i>j <k@l.m> <sys/n.h></DOC>",
               "<x&amp;>|a b d e & R&D; é<f> g<h and i>j <k@l.m> <sys/n.h>;", 0);
}

Test(trec, fields_by_name)
{
    const char *content = "<DOC><DOCNO>a</DOCNO><DOCID>9</DOCID><HL>h</HL><BY>no</BY>"
                          "<TEXT><P>x</P><DATE>y</DATE>z</TEXT>no</DOC><DOC><DOCNO>b</DOCNO>"
                          "<DOCID>8</DOCID></DOC>";
    test_reading got = test_documents("disk", content, WITH(.text_fields = "text,HL,DATE"));
    test_expect(got, "a|h x y z;b|;", 0);
    test_expect_part(got.notices, "no element that --text-field names");
    test_expect(test_documents("disk", content, WITH(.id_field = "docid")), "9|h no x y z no;8|;",
                0);
}

Test(trec, faults_spare_the_neighbours)
{
    static const char *const cases[][2] = {
        {"<DOC>\n<DOCNO>x</DOCNO>\nlost\n", "line 5: the record has no </DOC>"},
        {"<DOC><DOCNO>x</DOCNO> lost ", "line 5: the record has no </DOC>"},
        {"<DOCNO>x</DOCNO>\n</DOC>\n", "line 6: the record has no <DOC>"},
        {"<DOC>\nlost\n</DOC>\n", "line 5: the record has no <DOCNO>"},
        {"<DOC><DOCNO>x\nlost</DOC>\n", "the id is not closed"},
        {"<DOC><DOCNO> </DOCNO></DOC>\n", "the id is empty"},
        {"<DOC><DOCNO>x</DOCNO>\n<DOCNO>y</DOCNO></DOC>\n", "a second <DOCNO>"},
        {"<DOC><DOCNO>x</DOCNO><DOCHDR>lost</DOC>\n", "no </DOCHDR>"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++) {
        const char *content = test_format(A "%s" B, cases[i][0]);
        check_trec(content, "a|one;b|two;", 1);
        test_expect_failure(test_documents("disk", content, WITH(.strict = true)), PDX_ERR_INPUT,
                            cases[i][1]);
    }
    check_trec(A "<DOC><DOCNO>x</DOCNO>cut", "a|one;", 1);
}

Test(trec, a_web_page_cannot_reach_past_its_record)
{
    static const char *const endings[] = {"<!-- open", "<script>open", "<a href=\"open",
                                          "<doc>\n</doc>"};
    for (size_t i = 0; i < PDX_COUNT_OF(endings); i++)
        check_trec(test_format("<DOC>\n<DOCNO>w</DOCNO>\n<DOCHDR>\nhttp://a/<b\nContent-Type: "
                               "text/html; charset=koi8-r\n</DOCHDR><p>\xC4<b>\xC1</b>%s</DOC>\n" B,
                               endings[i]),
                   "w|да;b|two;", 0);
}

Test(trec, a_record_larger_than_memory)
{
    check_trec(
        test_format("<DOC>%sz<DOCNO>x</DOCNO></DOC>\n" B, test_times("<P>a&lt;b</P>", 200000)),
        test_format("x|%sz;b|two;", test_times("a<b ", 200000)), 0);
}

Test(html, keeps_only_what_a_reader_sees)
{
    check_html("<!DOCTYPE html><title>T</title><style>p{}</style><SCRIPT>if(a<b)'</p>'</SCRIPT >"
               "<p title='a>b' hidden>H<b>el</b><!-- no -->lo<br/>1 < 2<td>x</td><td>y",
               "T Hello 1 < 2 x y");
    check_html("<a href=/a/>Home</a><a href=b>dog</a>s<script src=x />z", "Home dogs z");
    check_html(test_format("a<img src=\"%s\">b", test_times("QUJD", 200000)), "a b");
    test_expect(test_documents("p", "<html><title>T</title><p>no", WITH(.text_fields = "title")),
                "p|T;", 0);
}

Test(html, decodes_entities)
{
    check_html("a&zwnj;b&zwj;c", "a\u200Cb\u200Dc");
    check_html("caf&eacute; &Eacute;&#x74;&#233 &ccaron;&alpha;&zhcy; co&shy;op a&mdash;b &#156; "
               "&amp x&nosuch &#x110000; &#; &",
               "café Été čαж coop a b œ & x&nosuch \xEF\xBF\xBD &#; &");
}

Test(html, heeds_a_declared_charset_unless_the_page_is_utf8)
{
    check_html("<meta charset=\"windows-1251\">\xE4\xE0", "да");
    check_html("<meta charset=\"windows-1251\">да", "да");
    check_html("<meta content=\"text/html; charset=Shift_JIS\">\x93\xFA\x96\x7B", "日本");
    check_html("<meta charset=unicode>caf\xE9", "café");
    check_html("<meta charset=nonsense>caf\xE9", "café");
    const char *filler = test_times("<br>", 100000);
    check_html(test_format("<meta charset=koi8-r>%s\xC4\xC1", filler), "да");
}
