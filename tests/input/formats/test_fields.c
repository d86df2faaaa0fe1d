/* The values that each format gives for --store, --fields and --store-field. */
#include <stdio.h>
#include <stdlib.h>

#include "support/random.h"
#include "support/reading.h"

#define STORE(...) WITH(.name_fields = true, __VA_ARGS__)
#define STORED WITH(.name_fields = true)

static test_reading check(const char *name, const char *content, pdx_reader_options options,
                          const char *values)
{
    test_reading reading = test_documents(name, content, options);
    test_expect_values(reading, values, 0);
    return reading;
}

static void expect_all_names_met(test_reading reading)
{
    cr_assert_null(strstr(reading.notices, "no record has"), "%s", reading.notices);
}

Test(fields, json_values_are_kept_exactly)
{
    check("c.jsonl",
          "{\"_id\":\"a\",\"title\":\"\",\"text\":\" x\\t\\u001f y\\r\\n\",\"n\":1}\n"
          "{\"title\":\"T \",\"body\":[\"p\",null,{\"k\":4},\"\"],\"_id\":\"b\"}\n"
          "{\"title\":null,\"text\":null,\"_id\":\"c\"}\n",
          STORED, "a|title=[]text=[ x\t\x1f y\r\n];b|body=[p]body=[4]body=[]title=[T ];c|;");
    check("c.jsonl", "{\"title\":\"a\",\"content\":\"x\"}", STORED, "a|content=[x];");
}

Test(fields, json_keys_are_chosen_by_their_paths)
{
    const char *file =
        "{\"Title\":\"t\",\"id\":7,\"text\":\"x\",\"m\":{\"url\":\"u\",\"ok\":true}}\n"
        "{\"id\":8,\"year\":1e3}";
    expect_all_names_met(check("c.jsonl", file,
                               WITH(.fields = "m.url,title", .stored_fields = "year,m.ok,id"),
                               "7|id*=[7]m.url=[u]m.ok*=[true]title1=[t];8|id*=[8]year*=[1e3];"));
    test_expect_values(test_documents("c.jsonl", file, WITH(.stored_fields = "title,year")),
                       "7|text=[x]title*=[t];", 1);
}

Test(fields, text_field_makes_the_field_text)
{
    const char *file = "{\"id\":7,\"title\":\"t\",\"a\":\"x\",\"b\":\"y\",\"c\":\"z\"}";
    pdx_reader_options options = {
        .fields = "title,text", .text_fields = "a,b", .stored_fields = "b,c"};
    const char *values = "7|title=[t]text1=[x]text1=[y]c*=[z];";
    expect_all_names_met(check("c.jsonl", file, options, values));
    expect_all_names_met(check("c.csv", "id,title,a,b,c\n7,t,x,y,z\n", options, values));
    expect_all_names_met(
        check("c.trec", "<DOC><DOCNO>7</DOCNO><TITLE>t</TITLE>no<A>x</A><B>y</B><C>z</C></DOC>",
              options, values));
    test_expect_failure(
        test_documents("c.jsonl", file, WITH(.fields = "title", .text_fields = "a")), PDX_ERR_USAGE,
        "add 'text' or 'a' to --fields");
}

Test(fields, tables)
{
    check("c.tsv", "a\t x \t\ty\r\nb\t\n", STORED, "a|text=[ x \t\ty];b|text=[];");
    check("c.csv", "Title,id,text\r\n\"a\r\n\"\"b\",7, c \r\n", STORED,
          "7|Title=[a\r\n\"b]text=[ c ];");
    check("c.tsv", "id\ttitle\ttext\n7\ta\tb\tc\n", WITH(.fields = "text,title"),
          "7|title1=[a]text=[b\tc];");
    check("c.tsv", "id\ttitle\ttext\n7\ta\tb\tc\n", WITH(.fields = "title"), "7|title=[a];");
    check("c.csv", "id, title, text,\r\n7, a, b,\r\n", STORED, "7|title=[a]text=[b];");
    check("c.csv", "id,text\n7,a,b,\n", STORED, "7|text=[a b];");
    check("c.csv", "id,url,text\n7,u,b\n", WITH(.stored_fields = "URL"), "7|URL*=[u]text=[b];");
    check("c.csv", "id,url,body\n7,u,b\n", STORE(.text_fields = "3"), "7|body=[b];");
    expect_all_names_met(check("c.tsv", "d7\tu\ta\tb\tc\n",
                               WITH(.fields = "3,text", .stored_fields = "2"),
                               "d7|2*=[u]3=[a]text1=[b\tc];"));
}

Test(fields, plain_text)
{
    check("c.txt", " a\r\n\tb\n\n", STORED, "c.txt|text=[ a\r\n\tb\n\n];");
    check("c", " a \r\n\nb", STORE(.format = PDX_FORMAT_LINES),
          "1|text=[ a ];2|text=[];3|text=[b];");
    check("c.plaintext", "d1  a\tb\r\nd2\n", STORED, "d1|text=[ a\tb];d2|text=[];");
    check("c.txt", "caf\xE9", WITH(.fields = "title,text"), "c.txt|text1=[caf\xC3\xA9];");
}

Test(fields, trec)
{
    const char *file = "<DOC>\n<DOCNO> 7 </DOCNO>\n<HL> b &amp; c </HL>\na\n"
                       "<TEXT>\nd <P>e\nf</P> <URL>g</URL></TEXT>\n</DOC>";
    check("c", file, STORED, "7|HL=[b & c]text=[a]TEXT=[d]TEXT=[e\nf]TEXT=[g];");
    check("c", file, WITH(.fields = "hl,url"), "7|hl=[b & c]url1=[g];");
    check("c", file, WITH(.fields = "text", .stored_fields = "url,docno"),
          "7|docno*=[7]text=[a]text=[d]text=[e\nf]url*=[g];");
    check("c", file, STORE(.text_fields = "url,text"), "7|TEXT=[d]TEXT=[e\nf]TEXT=[g];");
    check("c", "<DOC><DOCNO>7</DOCNO><BODY><HEADLINE>a</HEADLINE><X>b</X></BODY></DOC>", STORED,
          "7|HEADLINE=[a]BODY=[b];");
    check("c", "<DOC><DOCNO>7</DOCNO><DOCHDR>\nhttp://a\n</DOCHDR><html><title>t</title><p>x</DOC>",
          WITH(.stored_fields = "dochdr"), "7|dochdr*=[http://a]title=[t]text=[x];");
}

Test(fields, web_pages)
{
    const char *page = "<html><head><title> T </title></head><body><h1>H<b>i</b></h1>"
                       "<svg><title>s</title></svg><p>1 < 2 & 3";
    check("c.html", page, STORED, "c.html|title=[T]text=[Hi]text=[s]text=[1 < 2 & 3];");
    expect_all_names_met(check("c.html", page, WITH(.fields = "text,h1"),
                               "c.html|h11=[Hi]text=[s]text=[1 < 2 & 3];"));
    check("c.html", "<html><title>T<body>x", STORED, "c.html|title=[T]text=[x];");
    const char *body = "HTTP/1.1 200 OK\r\n\r\n<title>T</title>x";
    check("c.warc",
          test_format("WARC/1.0\r\nWARC-Type: response\r\nWARC-TREC-ID: w\r\nWARC-Date: 2020\r\n"
                      "WARC-Target-URI: <http://a>\r\nContent-Length: %zu\r\n\r\n%s\r\n\r\n",
                      strlen(body), body),
          WITH(.fields = "title,text", .stored_fields = "url,warc-date"),
          "w|warc-date*=[2020]url*=[http://a]title=[T]text1=[x];");
}

Test(fields, xml)
{
    const char *file = "<all><r id='7' title='t' lang='en'><dc:by>a <i>b</i></dc:by><e/>\n"
                       "<s><s>c</s><u k='v'>d</u>e</s></r><r id='8' n='x' m='y'/></all>";
    check("c.xml", file, STORE(.record_name = "r"),
          "7|title=[t]dc:by=[a b]s=[c]s=[d e];8|n=[x]m=[y];");
    expect_all_names_met(
        check("c.xml", file, WITH(.record_name = "r", .fields = "by,s,u", .stored_fields = "@k,n"),
              "7|by=[a b]s1=[c]@k*=[v]u2=[d]s1=[e];8|n*=[x];"));
    check("c.xml", "<r id='8' n='x' m='y'><u>z</u></r>",
          WITH(.record_name = "r", .stored_fields = "n,u"), "8|n*=[x]u*=[z]m=[y];");
    const char *dump = "<mediawiki><page><title>T</title><ns>0</ns><id>7</id><revision><id>9</id>"
                       "<timestamp>s</timestamp><text> a &lt;b\n</text></revision></page>";
    check("c.xml", dump, STORED, "7|title=[T]text=[ a <b\n];");
    check("c.xml", dump, WITH(.fields = "text", .stored_fields = "timestamp,ns"),
          "7|ns*=[0]timestamp*=[s]text=[ a <b\n];");
}

Test(fields, a_missing_name_lists_those_seen)
{
    static const char *const files[][3] = {
        {"c.jsonl", "{\"id\":7,\"title\":\"t\",\"body\":\"b\"}", "id, title, body\n"},
        {"c.csv", "id,title,body\n7,t,b\n", "id, title, body\n"},
        {"c.trec", "<DOC><DOCNO>7</DOCNO><TITLE>t</TITLE><BY>b</BY></DOC>", "DOCNO, TITLE, BY\n"},
        {"c.html", "<html><title>t</title>b", "html, title, text\n"}};
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++) {
        test_reading reading = test_documents(files[i][0], files[i][1],
                                              WITH(.fields = "title,bdy", .stored_fields = "link"));
        test_expect_part(reading.values, "|title=[t];");
        test_expect_part(reading.notices,
                         test_format("no record has the field 'bdy', which --fields names; the "
                                     "fields seen are: %sno record has the field 'link', which "
                                     "--store-field names",
                                     files[i][2]));
        cr_assert_null(strstr(reading.notices, "'title'"));
    }
}

Test(fields, names_are_bounded)
{
    enum { COLUMNS = 2100 };
    char *file = NULL;
    FILE *out = open_memstream(&file, &(size_t){0});
    (void)fprintf(out, "id\ttext\t%s", test_times("\xC3\xA9", 200));
    for (int i = 0; i < COLUMNS; i++)
        (void)fprintf(out, "\tc%d", i);
    (void)fprintf(out, "\n7\ta\tb%s\n", test_times("\tx", COLUMNS));
    (void)fclose(out);
    test_reading reading = test_documents("c.tsv", file, STORED);
    test_expect_part(reading.values, test_format("[a]%s=[b]c0=[x]", test_times("\xC3\xA9", 127)));
    test_expect_part(reading.values, "c2045=[x]text=[x]");
    test_expect_part(reading.notices, "more than 2048 names");
    free(file);
}

Test(fields, records_of_any_size_and_any_number_of_values)
{
    const char *large = test_times("caf\xC3\xA9 \xE2\x82\xAC ", 60000);
    check("c.jsonl",
          test_format("{\"id\":1,\"text\":\"a\"}\n{\"id\":2,\"body\":[%s\"%s\"],\"url\":\"%s\"}\n"
                      "{\"id\":3,\"text\":\"z\"}",
                      test_times("\"\",\"ab \",", 10240), large, large),
          WITH(.stored_fields = "url"),
          test_format("1|text=[a];2|%sbody=[%s]url*=[%s];3|text=[z];",
                      test_times("body=[]body=[ab ]", 10240), large, large));
    const char *blank = test_times(" \n", 300000);
    check("c.trec",
          test_format("<DOC><DOCNO>7</DOCNO><A1>%sa%s</A1><B1>%s</B1><C1>%s</C1></DOC>", blank,
                      blank, large, blank),
          WITH(.fields = "a1,c1"), "7|a1=[a];");
}

/* What a record of one format is made of at random. */
typedef struct grammar {
    const char *name, *opening, *closing;
    const char *parts[20];
    pdx_reader_options options;
} grammar;

static char *write_at_random(const grammar *of, test_random *random)
{
    uint32_t part_count = 0;
    while (of->parts[part_count] != NULL)
        part_count++;
    char *file = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&file, &size);
    for (int record = 0; record < 300; record++) {
        (void)fputs(of->opening, out);
        for (uint32_t parts = record == 150 ? 90000 : test_random_below(random, 14); parts > 0;
             parts--)
            (void)fputs(of->parts[test_random_below(random, part_count)], out);
        (void)fputs(of->closing, out);
    }
    (void)fclose(out);
    return file;
}

#define TAGS                                                                                       \
    "<A1>", "</A1>", "<title>", "</title>", "<b>", "</b>", "<p>", "</p>", "<br/>", "\n", " ",      \
        "<A1 title='k'>", "some", "word ", "&amp;"

Test(fields, storing_changes_no_token_and_no_gap, .init = test_show_gaps)
{
    static const grammar grammars[] = {
        {"c.jsonl", "{\"id\":7,\"text\":\"\"", "}\n",
         .parts = {",\"title\":\"a \"", ",\"body\":[\" \",\"b\",[]]", ",\"text\":null",
                   ",\"abstract\":\"\\n\"", ",\"passage\":12", ",\"other\":\"c\""}},
        {"c.tsv", "d7\t", "\r\n", .parts = {"\t", " ", "some", "long words"}},
        {"c.csv", "id,title,text", "\n", .parts = {",", ", ", "some", "long words", ",\"a,\n\","}},
        {"c.trec", "<DOC><DOCNO>7</DOCNO>", "</DOC>\n", .parts = {TAGS}},
        {"c.trec", "<DOC><DOCNO>7</DOCNO><html>", "</DOC>\n", .parts = {TAGS}},
        {"c.trec", "<DOC><DOCNO>7</DOCNO>", "</DOC>\n", {TAGS}, {.text_fields = "a1,title"}},
        {"c.xml", "<r id='7' n='spare' e='' m='too'>", "</r>\n", {TAGS}, {.record_name = "r"}},
        {"c.xml", "<r id='7'>", "</r>\n", {TAGS}, {.record_name = "r", .text_fields = "a1,title"}},
    };
    test_random random = {15};
    for (const grammar *at = grammars; at < grammars + PDX_COUNT_OF(grammars); at++) {
        char *file = write_at_random(at, &random);
        pdx_reader_options options = at->options;
        char *plain = strdup(test_documents(at->name, file, options).records);
        options.name_fields = true;
        const char *stored = test_documents(at->name, file, options).records;
        size_t same = 0;
        while (plain[same] != '\0' && plain[same] == stored[same])
            same++;
        size_t from = same - PDX_MIN(same, 40U);
        cr_assert(same > 20000 && stored[same] == plain[same],
                  "grammar %td, byte %zu:\n%.80s\n%.80s", at - grammars, same, plain + from,
                  stored + from);
        free(plain);
        free(file);
    }
}

Test(fields, a_file_is_named_by_its_name_or_stem)
{
    test_make_directory("d.1");
    test_write_text("d.1/.rc", "a");
    test_write_text("d.1/b.v2.html", "<html>b");
    test_write_text("d.1/c", "c");
    test_write_text("d.1/d.jsonl", "{\"name\":\"n\",\"stem\":\"s\",\"text\":\"d\"}");
    test_expect(test_read_path(test_path("d.1"), WITH(.id_field = "name")),
                ".rc|a;b.v2.html|b;c|c;n|d;", 0);
    test_expect(test_read_path(test_path("d.1"), WITH(.id_field = "stem")), ".rc|a;b.v2|b;c|c;s|d;",
                0);
    test_expect(test_documents("e.txt.gz", "e", WITH(.id_field = "stem")), "e|e;", 0);
    test_expect(
        test_documents("f.xml", "<r>f</r>", WITH(.id_field = "stem", .format = PDX_FORMAT_XML)),
        "f|f;", 0);
}
