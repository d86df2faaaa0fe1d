#include <stdio.h>
#include <unistd.h>

#include "base/memory.h"
#include "support/packing.h"
#include "support/random.h"
#include "support/reading.h"

static test_reading read_bytes(const char *name, pdx_bytes content, pdx_reader_options options)
{
    return test_read_path(test_write(name, content.data, content.size), options);
}

static pdx_bytes flipped(pdx_bytes content, size_t at)
{
    pdx_bytes copy = test_join(content, pdx_string(""));
    ((uint8_t *)copy.data)[at] ^= 0x10;
    return copy;
}

Test(compression, is_told_by_content_and_may_have_many_members)
{
    for (test_packer packer = TEST_GZIP; packer <= TEST_COMPRESS; packer++) {
        pdx_bytes first = test_pack(packer, pdx_string("a\tone\nb\tt"));
        test_expect(read_bytes("c.z", first, DEFAULTS), "a|one;b|t;", 0);
        if (packer != TEST_COMPRESS)
            test_expect(read_bytes("c.gz", test_join(first, test_pack(packer, pdx_string("wo\n"))),
                                   DEFAULTS),
                        "a|one;b|two;", 0);
    }
    test_expect(test_documents("c.tsv.gz", "BZh9\tplain\n", DEFAULTS), "BZh9|plain;", 0);
}

Test(compression, a_long_stream_comes_back_whole)
{
    enum { SIZE = 700000 };
    char *text = (char *)test_times("x", SIZE);
    test_random random = {1};
    for (size_t i = 0; i < SIZE; i++) /* a change of alphabet makes compress clear its table */
        text[i] = (char)((i < SIZE / 2 ? 'a' : 'A') + test_random_below(&random, 20));
    for (test_packer packer = TEST_GZIP; packer <= TEST_COMPRESS; packer++)
        test_expect(read_bytes("c", test_pack(packer, pdx_string(text)), DEFAULTS),
                    test_format("c|%s;", text), 0);
}

Test(compression, truncation_and_damage_fail_by_name)
{
    for (test_packer packer = TEST_GZIP; packer < TEST_COMPRESS; packer++) {
        pdx_bytes whole = test_pack(packer, pdx_string(test_times("a\tsome words\n", 50)));
        for (size_t size = 10; size < whole.size; size += 3)
            test_expect_failure(read_bytes("cut.tsv", (pdx_bytes){whole.data, size}, DEFAULTS),
                                PDX_ERR_INPUT, "cut.tsv: the ");
        test_expect_failure(read_bytes("c", test_join(whole, pdx_string("junk")), DEFAULTS),
                            PDX_ERR_INPUT, " data is ");
        if (packer != TEST_ZSTD) /* whose checksum is optional */
            test_expect_failure(read_bytes("c", flipped(whole, whole.size - 6), DEFAULTS),
                                PDX_ERR_INPUT, "damaged");
    }
}

Test(compression, a_window_beyond_the_budget_is_refused)
{
    test_expect_failure(read_bytes("c.xz", test_pack(TEST_XZ, pdx_string("a\tone\n")),
                                   WITH(.memory_bytes = 4 * PDX_MIB)),
                        PDX_ERR_MEMORY, "raise --memory");
}

Test(archives, members_are_files_and_a_cut_fails)
{
    static const char *const members[] = {"d/n.txt", "note", "c.jsonl", "{\"id\":1,\"text\":\"x\"}",
                                          NULL};
    pdx_bytes tar = test_archive(false, members);
    pdx_bytes zip = test_archive(true, members);
    pdx_bytes kinds[] = {tar, zip, test_pack(TEST_GZIP, tar), test_pack(TEST_ZSTD, zip)};
    for (size_t i = 0; i < PDX_COUNT_OF(kinds); i++) {
        test_expect(read_bytes("box", kinds[i], DEFAULTS), "box/d/n.txt|note;1|x;", 0);
        pdx_bytes cut = {kinds[i].data, i == 0 ? 1024 : kinds[i].size - 30};
        test_expect_failure(read_bytes("box", cut, DEFAULTS), PDX_ERR_INPUT, "box");
    }
    test_expect(read_bytes("box", test_join(tar, tar), DEFAULTS),
                test_times("box/d/n.txt|note;1|x;", 2), 0);
    test_expect_failure(read_bytes("box", flipped(tar, 1030), DEFAULTS), PDX_ERR_INPUT, "box");
}

Test(encodings, every_way_to_save_a_file_reads_alike)
{
#define BYTES(text)                                                                                \
    {                                                                                              \
        (const uint8_t *)(text), sizeof(text) - 1                                                  \
    }
    static const pdx_bytes files[] = {
        BYTES("a\té\nb\tx"),
        BYTES("\xEF\xBB\xBF"
              "a\té\r\n\r\nb\tx\r\n"),
        BYTES("a\té\rb\tx\r"),
        BYTES("a\t\xE9\nb\tx\n"),
        BYTES("\xFF\xFE"
              "a\0\t\0\xE9\0\r\0\n\0b\0\t\0x\0"),
        BYTES("\xFE\xFF\0a\0\t\0\xE9\0\n\0b\0\t\0x"),
        BYTES("a\0\t\0\xE9\0\n\0b\0\t\0x\0"),
    };
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        test_expect(read_bytes("c", files[i], DEFAULTS), "a|é;b|x;", 0);
}

Test(encodings, other_bytes_get_one_warning_or_an_option)
{
    const char *content = "a\tok\nb\t\xC4\xC1\nc\t\x80\n";
    test_reading got = test_documents("c", content, WITH(.format = PDX_FORMAT_TSV));
    test_expect(got, "a|ok;b|ÄÁ;c|€;", 0);
    test_expect_part(got.notices, "c, line 2: bytes that are not UTF-8");
    cr_assert_eq(pdx_count_byte(pdx_string(got.notices), '\n'), 1);
    test_expect(test_documents("c", content, WITH(.encoding = "KOI8-R")), "a|ok;b|да;c|─;", 0);
    test_expect_failure(test_documents("c", content, WITH(.encoding = "nonsense")), PDX_ERR_USAGE,
                        "unknown encoding");
}

Test(directories, walks_in_byte_order_past_loops_binaries_and_the_index)
{
    test_make_directory("d");
    test_make_directory("d/a");
    test_make_directory("d/index");
    test_write_text("d/index/manifest", "no");
    test_write_text("d/a/z.txt", "z");
    test_write_text("d/a.txt", "");
    test_write_text("d/package.json", "{\"name\": \"p\"}");
    test_write("d/b.o", "\177ELF\0\0\0", 7);
    cr_assert_eq(symlink("..", test_path("d/a/up")), 0);
    cr_assert_eq(symlink("self", test_path("d/self")), 0);
    const char *index = test_path("d/index");
    test_reading got =
        test_read_path(test_path("d"), WITH(.skipped_paths = &index, .skipped_path_count = 1));
    test_expect(got, "d/a.txt|;d/a/z.txt|z;d/package.json|{\"name\": \"p\"};", 0);
    cr_assert_eq(got.counts.binary_files, 1);
}

Test(directories, a_listing_larger_than_memory_stays_sorted)
{
    enum { FILES = 700 };
    const char *tail = test_times("n", 240);
    char *expected = (char *)test_times(" ", FILES * 250);
    test_make_directory("d");
    for (int i = 0, used = 0; i < FILES; i++) {
        test_write_text(test_format("d/%03d%s", i * 37 % FILES, tail), "x");
        used += sprintf(expected + used, "d/%03d%s|x;", i, tail);
    }
    test_expect(test_read_path(test_path("d"), WITH(.memory_bytes = 2 * PDX_MIB)), expected, 0);
}

Test(directories, the_fingerprint_follows_the_files)
{
    const char *path = test_write_text("c.tsv", "a\tone\n");
    pdx_reader_options options = {.inputs = &path, .input_count = 1};
    uint64_t prints[3];
    for (size_t i = 0; i < 3; i++) {
        pdx_error err = {0};
        bool known = false;
        if (i == 2)
            test_write_text("c.tsv", "a\tother\n");
        test_ok(pdx_inputs_fingerprint(&options, &prints[i], &known, &err) && known, &err);
    }
    cr_assert(prints[0] == prints[1] && prints[1] != prints[2]);
}

Test(reader, survives_the_failure_of_every_allocation)
{
    static const char *const members[] = {
        "a.jsonl", "{\"title\":\"t\",\"content\":\"x\"}",
        "b.html",  "<meta charset=koi8-r>\xC4",
        "c.csv",   "id,text\n1,\xE9",
        "d.trec",  "<DOC><DOCNO>d</DOCNO><DOCHDR>h</DOCHDR>y</DOC>",
        "e.warc",  "WARC/1.0\nWARC-Type: response\nWARC-TREC-ID: e\nContent-Length: 1\n\nz",
        NULL};
    test_make_directory("d");
    pdx_bytes box = test_pack(TEST_GZIP, test_archive(false, members));
    test_write("d/box", box.data, box.size);
    for (uint64_t n = 1;; n++) {
        pdx_memory_fail_nth(n);
        test_reading got = test_read_path(test_path("d"), DEFAULTS);
        if (pdx_memory_fail_nth(0) > 0) {
            test_expect(got, "t|x;d/box/b.html|д;1|é;d|y;e|z;", 0);
            break;
        }
        cr_assert_eq(got.err.code, PDX_ERR_MEMORY, "%d: %s", (int)n, got.err.message);
    }
}

Test(archives, a_link_is_named_and_an_office_file_is_binary)
{
    pdx_bytes tar = test_archive(false, (const char *[]){"a", "x", "b", "=>a", NULL});
    test_reading got = read_bytes("box", tar, DEFAULTS);
    test_expect(got, "box/a|x;", 0);
    test_expect_part(got.notices, "box: the member b is a link");
    pdx_bytes zip = test_archive(true, (const char *[]){"word/document.xml", "<w:p/>", NULL});
    test_expect_failure(read_bytes("c.docx", zip, DEFAULTS), PDX_ERR_INPUT, "binary files: 1");
}

/* Sets a byte in the one member's header, and `later` bytes on in its entry of the directory. */
static void patch_zip(pdx_bytes zip, size_t at, size_t later, uint8_t value)
{
    uint8_t *entry = memmem(zip.data, zip.size, "PK\1\2", 4);
    cr_assert_not_null(entry);
    ((uint8_t *)zip.data)[at] = entry[at + later] = value;
}

Test(archives, a_zip_keeps_to_the_budget)
{
    enum { MEMBERS = 7000, METHOD_AT = 8, XZ = 95 };
    static const char *members[2 * MEMBERS + 1];
    for (size_t i = 0; i < MEMBERS; i++) {
        members[2 * i] = "n";
        members[2 * i + 1] = "x";
    }
    /* Only a reading without the directory gets past damage to it. */
    pdx_bytes zip = test_archive(true, members);
    const uint8_t *directory = memmem(zip.data, zip.size, "PK\1\2", 4);
    const uint8_t *second = memmem(directory + 1, 200, "PK\1\2", 4);
    zip = flipped(zip, (size_t)(second - zip.data));
    test_expect_failure(read_bytes("b", zip, DEFAULTS), PDX_ERR_INPUT, "cannot read the archive");
    test_expect(read_bytes("b", zip, WITH(.memory_bytes = 4 * PDX_MIB)),
                test_times("b/n|x;", MEMBERS), 0);

    zip = test_archive(true, (const char *[]){"big", test_times("x ", 2 * PDX_MIB), NULL});
    patch_zip(zip, METHOD_AT, 2, XZ);
    test_expect_failure(read_bytes("b", zip, WITH(.memory_bytes = 4 * PDX_MIB)), PDX_ERR_MEMORY,
                        "b/big: ZIP 2.0 (xz) may need 5 MiB");
}

Test(archives, a_zip_name_that_is_not_the_promised_utf8_becomes_a_number)
{
    enum { HIGH_FLAGS_AT = 7, UTF8 = 8, NAME_AT = 30 };
    pdx_bytes zip = test_archive(true, (const char *[]){"name", "x", NULL});
    patch_zip(zip, HIGH_FLAGS_AT, 2, UTF8);
    patch_zip(zip, NAME_AT, 16, 0xFF);
    test_reading got = read_bytes("box", zip, DEFAULTS);
    test_expect(got, "box/member-1|x;", 0);
    test_expect_part(got.notices, "box: a name cannot be read");
}

Test(compression, zstd_may_begin_with_any_skippable_frame_but_need_no_dictionary)
{
    pdx_bytes frame = test_pack(TEST_ZSTD, pdx_string("a\tone\n"));
    test_expect(read_bytes("c", test_join((pdx_bytes)BYTES("]*M\x18\1\0\0\0x"), frame), DEFAULTS),
                "a|one;", 0);
    test_expect_failure(
        read_bytes("c", (pdx_bytes)BYTES("\x28\xB5\x2F\xFD\x21\7\1\x09\0\0x"), DEFAULTS),
        PDX_ERR_INPUT, "needs a dictionary");
}

Test(encodings, bytes_that_the_named_encoding_lacks_get_one_warning)
{
    test_reading got =
        test_documents("c", "a\tx\xE9\xE9", WITH(.format = PDX_FORMAT_TSV, .encoding = "ascii"));
    test_expect(got, "a|x\xEF\xBF\xBD\xEF\xBF\xBD;", 0);
    test_expect_part(got.notices, "c, byte 3: bytes that are not valid ascii");
    cr_assert_eq(pdx_count_byte(pdx_string(got.notices), '\n'), 1);
    test_expect(
        read_bytes("c.tsv", (pdx_bytes)BYTES("a\0\t\0\0\xDCx\0"), WITH(.encoding = "utf16le")),
        "a|\xEF\xBF\xBDx;", 0);
}
