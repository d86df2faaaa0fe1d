/* A gap stands between two values, cells or fields, and never inside running text. */
#include "support/reading.h"

TestSuite(gaps, .init = test_show_gaps);

static void check(const char *name, const char *content, const char *text)
{
    const char *id = pdx_ends_with(pdx_string(name), "html") ? name : "7";
    pdx_reader_options options = {.record_name = strstr(name, "xml") != NULL ? "r" : NULL};
    test_expect(test_documents(name, content, options), test_format("%s|%s;", id, text), 0);
}

Test(gaps, json_and_tables)
{
    check("c.json", "{\"title\":\"a b\",\"id\":7,\"body\":\" \",\"text\":[\"c\",{\"k\":4},\"\"]}",
          "c / 4 / a b");
    check("c.tsv", "7\t\ta b\t\tc\t\n", "a b / c");
    check("c.csv", "title,id,text\n\"a\nb\",7,c\n", "a b / c");
    check("c.csv", "id,title,text\n7,a,b, c\n", "a / b c");
}

Test(gaps, trec)
{
    check("c", "<DOC><DOCNO>7</DOCNO><HL>a</HL><BY>b</BY>\nc d</DOC>", "a / b / c d");
    check("c", "<DOC><DOCNO>7</DOCNO><TEXT>a <F P=1>b</F> c<!-- x -->d<P>e</P></TEXT></DOC>",
          "a b c d / e");
    check("c", "<DOC><DOCNO>7</DOCNO><BY>a<br>b</BY><TO>c</TO></DOC>", "a b / c");
    check("c", "<DOC><DOCNO>7</DOCNO>a <b>b</b> <NE>c</NE> d</DOC>", "a b c d");
    test_expect(test_documents("c", "<DOC><DOCNO>7</DOCNO><A1>a <N>b</N> c <N>d</N></A1></DOC>",
                               WITH(.text_fields = "N")),
                "7|b / d;", 0);
}

Test(gaps, html)
{
    check("p.html", "<title>a</title>b <a href=x>c</a><br>d <sup>e</sup> <img src=y>f",
          "a / b c d e f");
    check("p.html", "<table><tr><td>a<td>b</table><ul><li>c<li>d</ul><h1>e</h1><p>f</p>",
          "a / b / c / d / e / f");
}

Test(gaps, xml)
{
    check("c.xml", "<r id='7'><a>a</a><b>b</b><list><n>c</n> <n>d</n></list></r>", "a / b / c / d");
    check("c.xml", "<r id='7'><t><name>a</name> b <hi>c</hi> <hi>d</hi> <b>e</b>f<lb/>g</t></r>",
          "a b c d ef g");
    check("c.xml", "<r id='7'><t><i>a</i> <i>b</i> <title>c</title> d<p>e</p></t></r>",
          "a b c d / e");
    check("c.xml", "<r id='7' x='a' y='b'/>", "a / b");
}
