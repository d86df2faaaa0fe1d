#include "support/reading.h"

Test(tables, tsv_keeps_an_empty_document_and_gives_quotes_no_meaning)
{
    test_reading got = test_documents("c.tsv", "a\t\"one\nb\t\n\nc\turl\ttwo\" x", DEFAULTS);
    test_expect(got, "a|\"one;b|;c|url two\" x;", 0);
    cr_assert_eq(got.counts.documents, 3);
    cr_assert_eq(got.counts.done_bytes, got.counts.total_bytes);
    cr_assert_str_eq(got.notices, "c.tsv: detected format tsv\n");
}

Test(tables, a_line_without_tab_is_reported_and_spares_its_neighbours)
{
    const char *content = "a\tone\nstray\n\tno id\nb\ttwo\n";
    test_reading got = test_documents("c.tsv", content, DEFAULTS);
    test_expect(got, "a|one;b|two;", 2);
    test_expect_part(got.notices, "c.tsv, line 2: the line has no tab");
    test_expect_part(got.notices, "c.tsv, line 3: the id is empty");
    test_expect_failure(test_documents("c.tsv", content, WITH(.strict = true)), PDX_ERR_INPUT,
                        "c.tsv, line 2");
}

Test(tables, a_header_names_the_columns)
{
    const char *content = "title\tid\ttext\nT\t7\tone\n";
    test_expect(test_documents("c.tsv", content, DEFAULTS), "7|T one;", 0);
    test_expect(test_documents("c.tsv", content, WITH(.id_field = "title", .text_fields = "3")),
                "T|one;", 0);
    test_expect_failure(test_documents("c.tsv", content, WITH(.text_fields = "body")),
                        PDX_ERR_INPUT, "no column 'body'");
    test_expect(test_documents("c.csv", "text,stars\none,5\ntwo,4\n", DEFAULTS), "1|one 5;2|two 4;",
                0);
}

Test(tables, text_in_the_first_column_gets_a_warning)
{
    const char *content = "one two three\t7\n";
    test_expect_part(test_documents("c.tsv", content, DEFAULTS).notices,
                     "--id-field names another");
    test_expect(test_documents("c.tsv", content, WITH(.id_field = "2")), "7|one two three;", 0);
}

Test(tables, csv_as_spreadsheets_save_it)
{
    static const char *const files[] = {
        "id,text\n1,\"a, \"\"b\"\"\nc\"\n2,d\n",
        "\xEF\xBB\xBFid;text\r\n1;\"a, \"\"b\"\"\r\nc\"\r\n;\r\n2;d",
        "sep=|\nid|text\n1|a, \"b\" c\n2|d\n",
        "My collection,\n,\n\"id\",\"text\"\n\"1\",\"a, \"\"b\"\" c\"\n\"2\",\"d\"\n",
        "1,\"a, \"\"b\"\" c\"\r2,d\r",
    };
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        test_expect(test_documents("c.csv", files[i], DEFAULTS), "1|a, \"b\" c;2|d;", 0);
}

Test(tables, tsv_may_be_quoted_throughout_or_hold_a_stray_nul)
{
    test_expect(test_documents("c.tsv", "\"a\"\t\"x\ny\"\n\"b\"\t\"z\"\n", DEFAULTS), "a|x y;b|z;",
                0);
    cr_assert_eq(test_read_path(test_write("c.tsv", "a\tx\0y\nb\tz", 9), DEFAULTS).counts.documents,
                 2);
}

Test(tables, an_open_quote_does_not_swallow_the_rows_below)
{
    test_expect(test_documents("c.csv", "id,text\n1,\"open\n2,two\n3,\"three\"\n", DEFAULTS),
                "2|two;3|three;", 1);
}

Test(tables, long_ids_stay_whole_up_to_the_limit)
{
    const char *stem = test_times("x", 299);
    test_expect(test_documents("c.tsv", test_format("%sa\t1\n%sb\t2\n", stem, stem), DEFAULTS),
                test_format("%sa|1;%sb|2;", stem, stem), 0);
    const char *most = test_times("x", PDX_MAX_ID_BYTES);
    const char *content = test_format("%s\t1\n%sy\t2\nz\t3\n", most, most);
    test_expect(test_documents("c.tsv", content, DEFAULTS), test_format("%s|1;z|3;", most), 1);
    test_expect_failure(test_documents("c.tsv", content, WITH(.strict = true)), PDX_ERR_LIMIT,
                        "line 2: the id is longer than the limit of 64 KiB");
}

Test(tables, words_of_any_length_pass_whole)
{
    static const size_t sizes[] = {255, 256, 65536, 10000000};
    for (size_t i = 0; i < PDX_COUNT_OF(sizes); i++) {
        const char *word = test_times("w", sizes[i]);
        test_expect(test_documents("c.tsv", test_format("a\tx %s y\nb\tz\n", word), DEFAULTS),
                    test_format("a|x %s y;b|z;", word), 0);
    }
}

Test(plain, lines_text_and_plaintext)
{
    test_expect(test_documents("c", "one\n\nthree", WITH(.format = PDX_FORMAT_LINES)),
                "1|one;2|;3|three;", 0);
    test_expect(test_documents("c", "d1 one\n\nd2 two\nd3 x y\n", DEFAULTS),
                "d1|one;d2|two;d3|x y;", 0);
    test_expect(test_documents("c", "x\n y\tz\nv\xC2\xA0w w", WITH(.format = PDX_FORMAT_PLAINTEXT)),
                "x|;y|z;v|w w;", 0);
    test_reading got = test_documents("c.txt", "Some prose.\nMore of it.\n", DEFAULTS);
    test_expect(got, "c.txt|Some prose. More of it.;", 0);
    test_expect_part(got.notices, "--format lines");
}

Test(plain, input_without_a_document_is_an_error)
{
    test_expect_failure(test_documents("c.tsv", "", DEFAULTS), PDX_ERR_INPUT, "holds no document");
    test_expect_failure(test_documents("c.txt", " \n", DEFAULTS), PDX_ERR_INPUT, "no document");
    test_expect_failure(test_documents("c.tsv", "a\nb\n", DEFAULTS), PDX_ERR_INPUT,
                        "malformed records: 2");
    test_expect_failure(test_read_path(test_path("gone"), DEFAULTS), PDX_ERR_IO, "gone");
}

Test(tables, cells_that_do_not_fit_the_header_get_a_warning)
{
    test_reading got = test_documents("c.csv", "id,text\n1,a, b\n", WITH(.text_fields = "text"));
    test_expect(got, "1|a b;", 0);
    test_expect_part(got.notices, "line 2: the row has more cells than the header");
    test_expect_part(test_documents("c.csv", "text,id\na,1\nb, c,2\n", DEFAULTS).notices,
                     "line 3: the row has more cells than the header");
    test_expect_part(test_documents("c.tsv", "a\tb\n", WITH(.text_fields = "5")).notices,
                     "line 1: the row lacks a column");
}

Test(tables, a_tsv_header_needs_only_one_known_name)
{
    test_expect(test_documents("c.tsv", "url\ttitle\tbody\nu\ta\tb\n", DEFAULTS), "u|a b;", 0);
    test_expect(test_documents("c.tsv", "d1\ttext\nd2\tb\n", DEFAULTS), "d1|text;d2|b;", 0);
    test_expect(test_documents("c.tsv", "a\ttitle\tx y\nb\tc\n", DEFAULTS), "a|title x y;b|c;", 0);
}

Test(plain, fields_that_cannot_apply_get_a_warning)
{
    test_expect_part(test_documents("c.txt", "prose", WITH(.text_fields = "body")).notices,
                     "c.txt: the format text has no fields");
}

Test(plain, a_file_without_documents_among_others_is_named)
{
    const char *paths[] = {test_write_text("a", "<DOC><DOCNO>a</DOCNO>x</DOC>"),
                           test_write_text("empty", ""), test_write_text("b", "b\ty\n")};
    test_reading got =
        test_read_inputs(WITH(.inputs = paths, .input_count = 3, .format = PDX_FORMAT_TREC));
    test_expect(got, "a|x;", 0);
    cr_assert(pdx_starts_with(pdx_string(got.notices), "b holds no document"), "%s", got.notices);
}

Test(plain, numbers_that_are_added_cannot_equal_those_of_another_file)
{
    test_expect(test_documents("c", "one\n", WITH(.format = PDX_FORMAT_LINES, .adding = true)),
                "c:1|one;", 0);
    test_expect(test_documents("c.csv", "text\none\n", WITH(.adding = true)), "c.csv:1|one;", 0);
}
