/* tar and zip archives: their members, their damage, and the memory they may take. */
#include "base/memory.h"
#include "support/packing.h"
#include "support/reading.h"

Test(archives, members_are_files_and_a_cut_fails)
{
    static const char *const members[] = {"d/n.txt", "note", "c.jsonl", "{\"id\":1,\"text\":\"x\"}",
                                          NULL};
    pdx_bytes tar = test_archive(false, members);
    pdx_bytes zip = test_archive(true, members);
    pdx_bytes kinds[] = {tar, zip, test_pack(TEST_GZIP, tar), test_pack(TEST_ZSTD, zip)};
    for (size_t i = 0; i < PDX_COUNT_OF(kinds); i++) {
        test_expect(test_read_bytes("box", kinds[i], DEFAULTS), "box/d/n.txt|note;1|x;", 0);
        pdx_bytes cut = {kinds[i].data, i == 0 ? 1024 : kinds[i].size - 30};
        test_expect_failure(test_read_bytes("box", cut, DEFAULTS), PDX_ERR_INPUT, "box");
    }
    test_expect(test_read_bytes("box", test_join(tar, tar), DEFAULTS),
                test_times("box/d/n.txt|note;1|x;", 2), 0);
    test_expect_failure(test_read_bytes("box", test_flipped(tar, 1030), DEFAULTS), PDX_ERR_INPUT,
                        "box");
}

Test(archives, a_link_is_named_and_an_office_file_is_binary)
{
    pdx_bytes tar = test_archive(false, (const char *[]){"a", "x", "b", "=>a", NULL});
    test_reading got = test_read_bytes("box", tar, DEFAULTS);
    test_expect(got, "box/a|x;", 0);
    test_expect_part(got.notices, "box: the member b is a link");
    pdx_bytes zip = test_archive(true, (const char *[]){"word/document.xml", "<w:p/>", NULL});
    test_expect_failure(test_read_bytes("c.docx", zip, DEFAULTS), PDX_ERR_INPUT, "binary files: 1");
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
    zip = test_flipped(zip, (size_t)(second - zip.data));
    test_expect_failure(test_read_bytes("b", zip, DEFAULTS), PDX_ERR_INPUT,
                        "cannot read the archive");
    test_expect(test_read_bytes("b", zip, WITH(.memory_bytes = 4 * PDX_MIB)),
                test_times("b/n|x;", MEMBERS), 0);

    zip = test_archive(true, (const char *[]){"big", test_times("x ", 2 * PDX_MIB), NULL});
    patch_zip(zip, METHOD_AT, 2, XZ);
    test_expect_failure(test_read_bytes("b", zip, WITH(.memory_bytes = 4 * PDX_MIB)),
                        PDX_ERR_MEMORY, "b/big: ZIP 2.0 (xz) may need 5 MiB");
}

Test(archives, a_zip_name_that_is_not_the_promised_utf8_becomes_a_number)
{
    enum { HIGH_FLAGS_AT = 7, UTF8 = 8, NAME_AT = 30 };
    pdx_bytes zip = test_archive(true, (const char *[]){"name", "x", NULL});
    patch_zip(zip, HIGH_FLAGS_AT, 2, UTF8);
    patch_zip(zip, NAME_AT, 16, 0xFF);
    test_reading got = test_read_bytes("box", zip, DEFAULTS);
    test_expect(got, "box/member-1|x;", 0);
    test_expect_part(got.notices, "box: a name cannot be read");
}

Test(archives, a_zip_may_begin_with_a_spanning_mark)
{
    pdx_bytes zip = test_archive(true, (const char *[]){"n", "x", NULL});
    static const char *const marks[] = {"PK\7\10", "PK00"};
    for (size_t i = 0; i < PDX_COUNT_OF(marks); i++) {
        pdx_bytes marked = test_join(pdx_string(marks[i]), zip);
        test_expect(test_read_bytes("b", marked, DEFAULTS), "b/n|x;", 0);
        test_expect(test_read_bytes("b", test_pack(TEST_GZIP, marked), DEFAULTS), "b/n|x;", 0);
    }
    test_expect(test_documents("c.tsv", "PK00\tno archive\n", DEFAULTS), "PK00|no archive;", 0);
}

Test(archives, deflate64_is_refused_by_name)
{
    enum { METHOD_AT = 8, DEFLATE64 = 9 };
    pdx_bytes zip = test_archive(true, (const char *[]){"n", "x", NULL});
    patch_zip(zip, METHOD_AT, 2, DEFLATE64);
    test_expect_failure(test_read_bytes("b", zip, DEFAULTS), PDX_ERR_INPUT,
                        "b/n is compressed with Deflate64");
    test_expect_failure(test_read_bytes("b", test_pack(TEST_GZIP, zip), DEFAULTS), PDX_ERR_INPUT,
                        "b/n is compressed with Deflate64");
}
