/* Query files in other shapes than the usual ones, and formats that do not fit. */
#include "support/reading.h"

#define ASKING(...) ((pdx_query_file_options){__VA_ARGS__})

static const char *check(const char *name, const char *content, const char *records)
{
    test_reading got = test_queries(name, content, ASKING(0));
    test_expect(got, records, 0);
    return got.notices;
}

Test(query_formats, answers_beside_questions_are_left_out)
{
    static const char *const files[][2] = {
        {"q.tsv", "who built it\t[\"masons\"]\nwhy\t[\"a\", \"b\"]\n"},
        {"q.qa.csv", "who built it\t['masons, mostly']\nwhy\t['a']\n"},
        {"q", "who built it\t\"[\"\"masons\"\"]\"\r\nwhy\t[]\r\n"},
        {"q", "[\"masons\"]\twho built it\n['a']\twhy\n"},
        {"q.tsv", "who built it;\"[\"\"masons\"\"]\"\nwhy;[]\n"},
        {"q", "\"who built it\"\t\"[\"\"a guild of masons\"\"]\"\n\"why\"\t\"[]\"\n"},
        {"q", "question\tanswer\nwho built it\tmasons\nwhy\ta\n"},
        {"q", "answers,question\nmasons,who built it\na,why\n"},
        {"q", "{\"question\":\"who built it\",\"text\":\"masons\"}\n{\"question\":\"why\"}"},
        {"q", "1\twho built it\t[\"masons\"]\n2\twhy\t[]\n"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        check(files[i][0], files[i][1], "1|who built it;2|why;");
    test_expect_part(check("q", "who built it\tmasons\nwhen?\t1850\n", "1|who built it;2|when?;"),
                     "a question and its answers");
    test_expect_part(check("q.csv", "who built it,masons\nwhen?,1850\n", "1|who built it;2|when?;"),
                     "the first column is read as the query");
    check("q", "谁建的桥\t[\"石匠\"]\n", "1|谁建的桥;");
    test_expect_part(check("q", "7\twho\tmasons\n", "7|who masons;"), "answers or labels");
}

Test(query_formats, ids_are_not_taken_for_questions)
{
    cr_assert_str_empty(check("q", "topic 7\tcat\ntopic 8\tdog\n", "topic 7|cat;topic 8|dog;"));
    cr_assert_str_empty(check("q", "7\t[\"a\"] b\n", "7|[\"a\"] b;"));
    cr_assert_str_empty(check("q", "<b> or <q>\n", "1|<b> or <q>;"));
}

Test(query_formats, the_id_of_the_query_wins_over_others)
{
    check("q", "{\"id\":1,\"question_id\":\"q9\",\"question\":\"a\"}", "q9|a;");
    check("q", "{\"queryId\":\"q9\",\"queryText\":\"a\",\"doc_id\":3}", "q9|a;");
    check("q", "{\"qid\":null,\"id\":\"q9\",\"text\":\"a\"}", "q9|a;");
    check("q", "id,docid,qid,query\n0,d1,q9,a\n", "q9|a;");
    check("q", "label\tquestion\n0\ta\n0\tb\n", "1|a;2|b;");
    check("q", "Question ID;Question;Answer\nq9;a;b\n", "q9|a;");
}

Test(query_formats, topics_may_have_other_names)
{
    static const char *const files[] = {
        "<queries><query><qid>N7</qid><content>a b</content><desc>no</desc></query></queries>",
        "<parameters>\n<query>\n<number>N7</number>\n<text>a b</text>\n</query>\n</parameters>",
        "<questions>\n<question id=\"N7\">a <i>b</i></question></questions>",
        "<topics><topic id='N7'>a b<narrative>no</narrative></topic></topics>",
        "<topic number='N7'><question>no</question><query>a b</query></topic>",
        "<inex_topic topic_id=\"N7\"><title>a b</title><keywords>no</keywords></inex_topic>",
    };
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        check("q", files[i], "N7|a b;");
    check("q",
          "<set><need><id>1</id><query>a</query></need><need><id>2</id><query>b</query></need>"
          "</set>",
          "1|a;2|b;");
    test_expect_part(check("q", "<queries><query>a</query><query>b</query></queries>", "1|a;2|b;"),
                     "its place in the file is its id");
    test_expect_failure(test_queries("q", "<?xml version='1.0'?><a>b</a>", ASKING(0)),
                        PDX_ERR_INPUT, "holds no query");
}

Test(query_formats, one_that_does_not_fit_is_pointed_out)
{
    static const struct {
        const char *content;
        pdx_query_format given;
        const char *looks; /* NULL if it fits */
    } cases[] = {
        {"<top>\n<num> 5\n<title> a\n</top>\n", PDX_QUERIES_LINES, "topics"},
        {"{\"qid\":1,\"query\":\"a\"}\n", PDX_QUERIES_BARE, "jsonl"},
        {"qid,query\n1,a\n", PDX_QUERIES_LINES, "csv"},
        {"1\ta\n2\tb\n", PDX_QUERIES_BARE, "lines"},
        {"who built it\t[\"a\"]\n", PDX_QUERIES_LINES, "questions"},
        {"qid\tquery\n1\ta\n", PDX_QUERIES_LINES, NULL},
        {"1\ta\n2\tb\n", PDX_QUERIES_CSV, NULL},
        {"note: a\nb\n", PDX_QUERIES_BARE, NULL},
        {"1:4:a\n2:4:b\n", PDX_QUERIES_LINES, NULL},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++) {
        test_reading got = test_queries("q", cases[i].content, ASKING(.format = cases[i].given));
        if (cases[i].looks != NULL)
            test_expect_part(got.notices, test_format("it looks like %s", cases[i].looks));
        else
            cr_assert_str_empty(got.notices, "%s", got.notices);
    }
}

Test(query_formats, the_fields_of_a_query_have_no_gaps)
{
    test_show_gaps();
    test_expect(test_queries("q", "{\"a\":[\"x\",\"y\"],\"b\":\"z\"}", ASKING(.fields = "a,b")),
                "1|x y z;", 0);
}

Test(query_formats, a_title_above_a_table_is_no_query)
{
    static const char *const files[] = {"My topics\t\n\t\n7\ta\n", "# Saved: May\n# By: me\n7:a\n",
                                        "```tsv\n7\ta\n```\n", "Values,\r\nqid,query\r\n7,a\r\n"};
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        test_expect_part(check("q", files[i], "7|a;"), "is taken for a title");
    cr_assert_str_empty(check("q", "q1\t\nq2\ta\n", "q1|;q2|a;"));
    cr_assert_str_empty(check("q", "# of cats\ndogs\n", "1|# of cats;2|dogs;"));
    check("q", "7\t\"a\nb\"\n8\tc\n", "7|a b;8|c;");
}
