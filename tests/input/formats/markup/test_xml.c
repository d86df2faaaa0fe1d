/* XML with --record, and MediaWiki dumps. */
#include "base/memory.h"
#include "support/reading.h"

#define A "<r><id>a</id><t>one</t></r>\n"
#define B "<r id=\"b\">two</r>\n"
#define PAGE(id, revisions) "<page><title>T</title><ns>0</ns><id>" id "</id>" revisions "</page>\n"
#define REVISION(id, text)                                                                         \
    "<revision><id>" id                                                                            \
    "</id><parentid>0</parentid><contributor><username>no</username><id>5</id>"                    \
    "</contributor><comment>no</comment><text xml:space=\"preserve\">" text "</text></revision>\n"
#define DUMP(pages) "<mediawiki version=\"0.11\"><siteinfo><sitename>no</sitename></siteinfo>" pages

static const char *check(const char *content, const char *records, uint64_t malformed)
{
    test_reading got = test_documents("c", content, WITH(.record_name = "r"));
    test_expect(got, records, malformed);
    return got.notices;
}

Test(xml, every_layout)
{
    static const char *const files[] = {
        A B,
        "<?xml version='1.0'?><all><head>no</head>" A "<!-- <r>no</r> -->no<more>" B
        "</more></all>",
        "<x:all xmlns:x='u'><x:r xml:id = 'a'>one</x:r><x:r><_id>b</_id><größe>two</größe></x:r>",
        "<!DOCTYPE all [<!ENTITY n \"n\"><!ENTITY ext SYSTEM \"f\"><!ENTITY t 't<b>&#119;</b>'>]>"
        "<all><r id='a'>o&n;e&ext;</r><r id='&#98;'>&t;o</r></all>",
        "<all><r Id='a' Body='one'/><r id='b' x='two'></r></all>",
        "<all><r id='a' x='>'>o<![CDATA[n]]><?pi > ?>e</r ><r><t>two</t><docid> b "
        "</docid></r></all>",
    };
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        check(files[i], "a|one;b|two;", 0);
    check("<r id='a'><![CDATA[</r> &amp;]]> 1 < 2 &lt;b&gt; caf&eacute;</r>",
          "a|</r> &amp; 1 < 2 <b> café;", 0);
    check("<r id='a'>x<r id='n'>y<r/></r>z</r>" B, "a|x y z;b|two;", 0);
}

Test(xml, the_id_is_the_records_own)
{
    check("<r><by><id>9</id></by><id>a</id></r>", "a|9;", 0);
    check("<r><docid>d</docid><pid>p</pid>x</r>", "p|x;", 0);
    check("<r><cite><PMID>1</PMID><ref><PMID>2</PMID></ref></cite></r>", "1|2;", 0);
    check("<r>x</r><r id='a'>y</r><r>z</r>", "1|x;a|y;3|z;", 0);
    test_expect_part(check("<r><by id='9'>x</by></r><r><id/>y</r>", "1|x;2|y;", 0), "numbered");
}

Test(xml, fields_by_name)
{
    const char *content =
        "<all><r key='k' n='a'><m><url>u</url></m><t>b<x>c</x></t>no<e n='d'/></r>"
        "<s key='l'><url>v</url></s></all>";
    test_reading got = test_documents(
        "c", content, WITH(.record_name = "r,s", .id_field = "@key", .text_fields = "t,n"));
    test_expect(got, "k|a b c d;l|;", 0);
    test_expect_part(got.notices, "no field that --text-field names");
    test_expect(test_documents("c", content,
                               WITH(.record_name = "r,s", .id_field = "url", .text_fields = "url")),
                "u|u;v|v;", 0);
}

Test(xml, faults_spare_the_neighbours)
{
    static const char *const cases[][2] = {
        {"<r id='x'><t>lost</t>\n", "line 2: the record has no </r>"},
        {"<id>x</id></r>\n", "line 2: the record has no <r>"},
        {"<r>lost</r>\n", "line 2: the record has no id"},
        {"<r id='x>lost</r>\n", "a tag is not closed"},
        {"<r id='x'>a<b and c</r>\n", "a < is not written as &lt;"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++)
        test_expect_part(check(test_format(A "%s" B, cases[i][0]), "a|one;b|two;", 1), cases[i][1]);
    const char *whole = "<r id='x'><t n='1'>a&amp;b</t><![CDATA[c]]></r>";
    for (int size = 3; size < (int)strlen(whole) - 1; size++)
        check(test_format(A "%.*s", size, whole), "a|one;", 1);
}

Test(xml, a_record_larger_than_memory)
{
    const char *text = test_times("a<b ", 200000);
    const char *written = test_times("a&lt;b ", 200000);
    check(test_format("<r><t>%s</t><id>x</id></r><r id='y' body='%s'/>" B, written, written),
          test_format("x|%.*s;y|%.*s;b|two;", 799999, text, 799999, text), 0);
}

Test(xml, without_a_record_the_outermost_element_is_one)
{
    pdx_reader_options options = {.format = PDX_FORMAT_XML};
    test_expect(test_documents("c", A B, options), "a|one;b|two;", 0);
    test_reading got = test_documents("c", "<all>" B B "</all>", options);
    test_expect(got, "c|two two;", 0);
    test_expect_part(got.notices, "give --record r");
    test_expect_part(test_documents("c", A, WITH(.record_name = "s")).notices, "c has no 's'");
    test_expect_part(test_documents("c.tsv", "a\tb\n", WITH(.record_name = "r")).notices,
                     "--record has no effect");
}

Test(mediawiki, a_page_is_a_document)
{
    const char *dump = DUMP(PAGE("1", REVISION("7", "a &amp; <b>b</b> c")) PAGE("2", "")
                                PAGE("3", "<redirect/><revision><text deleted='1'/></revision>"));
    const char *records = "1|T a & b c;2|T;3|T;";
    test_expect(test_documents("w", dump, DEFAULTS), records, 0);
    test_expect(test_documents("w", dump, WITH(.format = PDX_FORMAT_XML, .record_name = "page")),
                records, 0);
    test_expect(test_documents("w", dump, WITH(.id_field = "title", .text_fields = "comment")),
                "T|no;T|;T|;", 0);
    test_expect(test_documents("w", PAGE("1", REVISION("7", "a")), DEFAULTS), "1|T a;", 0);
}

Test(mediawiki, with_history_a_revision_is_one)
{
    test_expect(test_documents("w",
                               DUMP(PAGE("1", REVISION("7", "a"))
                                        PAGE("2", REVISION("8", "b") REVISION("9", "c"))),
                               DEFAULTS),
                "1@7|T a;2@8|T b;2@9|T c;", 0);
    const char *dump = DUMP(PAGE("1", REVISION("7", "a")));
    test_expect(test_documents("w-pages-meta-history1.xml", dump, DEFAULTS), "1@7|T a;", 0);
    test_expect(test_documents("w", dump, WITH(.record_name = "revision")), "1@7|T a;", 0);
}

Test(mediawiki, history_that_shows_late_is_announced)
{
    const char *dump = test_format(
        DUMP(PAGE("1", REVISION("7", "a")) "%s" PAGE("2", REVISION("8", "b") REVISION("9", "c"))),
        test_times(" ", 300000));
    test_reading got = test_documents("w", dump, DEFAULTS);
    test_expect(got, "1|T a;2@8|T b;2@9|T c;", 0);
    test_expect_part(got.notices, "PAGE@REVISION from here on");
}

Test(mediawiki, a_page_that_is_cut_short_spares_the_others)
{
    const char *dump = DUMP("<page><id>1</id><revision><text>lost" PAGE(
        "2", REVISION("8", "b")) "<page><id>3</id><revision><text>lost");
    test_expect(test_documents("w", dump, DEFAULTS), "2|T b;", 2);
}

Test(xml, survives_the_failure_of_every_allocation)
{
    test_make_directory("d");
    test_write_text("d/a.xml", "<!DOCTYPE a [<!ENTITY e 'v'>]><a><page id='f' x='&e;'/>"
                               "<page><id>g</id>u<page/></page></a>");
    test_write_text("d/b.xml", DUMP(PAGE("1", REVISION("7", "a") REVISION("8", "b"))));
    for (uint64_t n = 1;; n++) {
        pdx_memory_fail_nth(n);
        test_reading got = test_read_path(test_path("d"), WITH(.record_name = "page"));
        if (pdx_memory_fail_nth(0) > 0) {
            test_expect(got, "f|v;g|u;1@7|T a;1@8|T b;", 0);
            break;
        }
        cr_assert_eq(got.err.code, PDX_ERR_MEMORY, "%d: %s", (int)n, got.err.message);
    }
}
