/* Parquet files that pyarrow wrote give the rows that it was given. */
#include "base/memory.h"
#include "input/formats/parquet/fixture.h"

static const char *const codecs[] = {"none", "snappy", "gzip", "zstd", "lz4"};

Test(parquet, every_codec_page_version_and_encoding_gives_the_same_rows)
{
    static const char *const encodings[] = {"plain", "dictionary", "lengths", "prefixes"};
    const char *expected = fixture_text("matrix.txt");
    test_show_gaps();
    for (size_t i = 0; i < PDX_COUNT_OF(codecs) * 2 * PDX_COUNT_OF(encodings); i++) {
        const char *name =
            test_format("matrix_%s_v%zu_%s", codecs[i / 8], i / 4 % 2 + 1, encodings[i % 4]);
        test_expect(read_fixture(name, DEFAULTS), expected, 0);
    }
}

Test(parquet, values_of_every_type_are_spelled)
{
    size_t columns = 0;
    for (pdx_bytes rest = fixture_bytes("types.txt"); rest.size > 0; columns++) {
        pdx_bytes name = pdx_cut(&rest, '\t');
        pdx_bytes line = pdx_cut(&rest, '\n');
        const char *column = test_format("%.*s", (int)name.size, name.data);
        const char *expected = test_format("%.*s", (int)line.size, line.data);
        test_expect(read_fixture("types", WITH(.text_fields = column)), expected, 0);
        test_expect(read_fixture("types_v2", WITH(.text_fields = column)), expected, 0);
    }
    cr_assert_gt(columns, 0);
    test_expect(read_fixture("int96", WITH(.text_fields = "local")),
                "1|2024-02-29T13:14:15;2|1969-12-31T23:59:59.250000000;", 0);
}

static void expect_as_json(const char *name, pdx_reader_options options)
{
    test_reading json = test_read_path(fixture_path(test_format("%s.jsonl", name)), options);
    cr_assert(!pdx_failed(&json.err), "%s", json.err.message);
    const char *expected = test_format("%s", json.records);
    test_expect(read_fixture(name, options), expected, json.counts.malformed_records);
}

Test(parquet, nested_values_come_in_the_order_of_json)
{
    test_show_gaps();
    expect_as_json("nested", DEFAULTS);
    expect_as_json("nested", WITH(.text_fields = "META,notes"));
    expect_as_json("nested", WITH(.id_field = "meta.url", .text_fields = "meta.tags,meta.url"));
    expect_as_json("nested", WITH(.id_field = "meta.year"));
    expect_as_json("nested", WITH(.fields = "title,meta.tags", .stored_fields = "meta.url"));
    test_expect(read_fixture("nested", WITH(.text_fields = "text.role")),
                fixture_text("nested_roles.txt"), 0);
}

Test(parquet, ids_are_chosen_as_for_json)
{
    static const char *const names[] = {"passages", "restarts", "titles", "pisa",
                                        "numbered", "gaps",     "lists"};
    for (size_t i = 0; i < PDX_COUNT_OF(names); i++)
        expect_as_json(test_format("ids_%s", names[i]), DEFAULTS);
    expect_as_json("ids_numbered", WITH(.ids_may_repeat = true));
    test_reading reading = read_fixture("ids_gaps", DEFAULTS);
    test_expect(reading, "a|x;2|x;e|x;", 2);
    test_expect_part(reading.notices, "ids_gaps.parquet, row 3: the row has no id");
    test_expect_failure(read_fixture("ids_lists", WITH(.strict = true)), PDX_ERR_INPUT,
                        "row 2: the id holds several values");
}

Test(parquet, shards_cut_at_row_groups_and_keep_the_numbers_of_rows)
{
    test_make_directory("d");
    copy_fixture("ids_numbered", "d/a.parquet");
    copy_fixture("matrix_zstd_v2_plain", "d/b.parquet");
    copy_fixture("ids_numbered", "d/c.parquet");
    const char *whole = test_format("%s", test_read_path(test_path("d"), DEFAULTS).records);
    test_expect_part(whole, "d/c.parquet:14|w13 T;");
    for (unsigned shards = 2; shards < 30; shards += 9) {
        const char *joined = "";
        unsigned used = 0;
        for (unsigned shard = 0; shard < shards; shard++) {
            test_reading part =
                test_read_path(test_path("d"), WITH(.shard = shard, .shards = shards));
            cr_assert(!pdx_failed(&part.err), "%s", part.err.message);
            cr_assert_eq(part.counts.done_bytes, part.counts.total_bytes);
            joined = test_format("%s%s", joined, part.records);
            used += part.counts.documents > 0;
        }
        cr_assert_str_eq(joined, whole);
        cr_assert_gt(used, PDX_MIN(shards - 1, 3U), "three files must feed more than three shards");
    }
}

Test(parquet, it_is_detected_by_its_magic_also_inside_other_files)
{
    pdx_bytes file = fixture_bytes("ids_pisa.parquet");
    static const char rows[] = "T0|x;T1|x;T2|x;";
    test_reading reading = test_read_bytes("part-0.tsv", file, WITH(.encoding = "UTF-16LE"));
    test_expect(reading, rows, 0);
    test_expect_part(reading.notices, "detected format parquet");
    test_expect(test_read_bytes("a.gz", test_pack(TEST_GZIP, file), DEFAULTS), rows, 0);
    test_expect(test_documents("genes", "PAR1\tis a receptor\nPAR2\ttoo\n", DEFAULTS),
                "PAR1|is a receptor;PAR2|too;", 0);
    test_expect(test_documents("a.txt", "PARENTS", DEFAULTS), "a.txt|PARENTS;", 0);
}

Test(parquet, the_other_files_of_a_folder_do_not_fail_a_build)
{
    test_make_directory("d");
    copy_fixture("no_rows", "d/_common_metadata");
    copy_fixture("summary", "d/_metadata");
    copy_fixture("no_text", "d/labels.parquet");
    copy_fixture("ids_pisa", "d/part-0");
    test_write_text("d/README.md", "card");
    test_reading reading =
        test_read_path(test_path("d"), WITH(.threads = 2, .prefetch_bytes = 1 << 23));
    test_expect(reading, "d/README.md|card;T0|x;T1|x;T2|x;", 0);
    test_expect_part(reading.notices, "d/_metadata is skipped");
    cr_assert_eq(reading.counts.binary_files, 2);
    reading = test_read_path(test_path("d"), WITH(.format = PDX_FORMAT_PARQUET));
    test_expect(reading, "T0|x;T1|x;T2|x;", 0);
    test_expect_part(reading.notices, "d/README.md is skipped, as its format is not parquet");
    test_expect_failure(test_read_path(test_path("d"), WITH(.strict = true)), PDX_ERR_INPUT,
                        "it only describes other files");
}

Test(parquet, text_under_an_unknown_name_is_pointed_out)
{
    test_expect_failure(read_fixture("no_text", DEFAULTS), PDX_ERR_INPUT,
                        "(--text-field names one); the columns are: id, prose");
    test_expect_failure(read_fixture("nested", WITH(.id_field = "url")), PDX_ERR_INPUT,
                        "--id-field gives; the columns are: _id, title, meta, meta.url");
    test_expect_part(read_fixture("other_text", DEFAULTS).notices, "'prose' is not indexed");
    cr_assert_null(strstr(read_fixture("nested", DEFAULTS).notices, "not indexed"));
}

/* Each page has 1.26 MB. Under the small budget they go through a temporary file. */
Test(parquet, pages_larger_than_the_budget_stream)
{
    enum { WORDS = 140000 };
    const char *expected = "";
    for (int row = 0; row < 6; row++)
        expected = test_format("%s%d|%sw%d;", expected, row + 1,
                               test_times(test_format("w%d ", row), WORDS - 1), row);
    size_t small_bytes = 2 * PDX_MIB + 1800 * PDX_KIB;
    for (size_t i = 1; i < 4; i++)
        test_expect(
            read_fixture(test_format("large_%s", codecs[i]), WITH(.memory_bytes = small_bytes)),
            expected, 0);
    test_expect(read_fixture("large_lz4", DEFAULTS), expected, 0);
    test_expect_failure(
        read_fixture("large_lz4", WITH(.memory_bytes = small_bytes)), PDX_ERR_MEMORY,
        "the page needs 2 MiB of memory, more than the cap leaves for it: give -S ");
}
