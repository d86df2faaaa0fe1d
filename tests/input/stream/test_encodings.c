/* Text encodings and line ends. */
#include "support/reading.h"

Test(encodings, every_way_to_save_a_file_reads_alike)
{
    const pdx_bytes files[] = {
        TEST_BYTES("a\té\nb\tx"),
        TEST_BYTES("\xEF\xBB\xBF"
                   "a\té\r\n\r\nb\tx\r\n"),
        TEST_BYTES("a\té\rb\tx\r"),
        TEST_BYTES("a\t\xE9\nb\tx\n"),
        TEST_BYTES("\xFF\xFE"
                   "a\0\t\0\xE9\0\r\0\n\0b\0\t\0x\0"),
        TEST_BYTES("\xFE\xFF\0a\0\t\0\xE9\0\n\0b\0\t\0x"),
        TEST_BYTES("a\0\t\0\xE9\0\n\0b\0\t\0x\0"),
    };
    for (size_t i = 0; i < PDX_COUNT_OF(files); i++)
        test_expect(test_read_bytes("c", files[i], DEFAULTS), "a|é;b|x;", 0);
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

Test(encodings, bytes_that_the_named_encoding_lacks_get_one_warning)
{
    test_reading got =
        test_documents("c", "a\tx\xE9\xE9", WITH(.format = PDX_FORMAT_TSV, .encoding = "ascii"));
    test_expect(got, "a|x\xEF\xBF\xBD\xEF\xBF\xBD;", 0);
    test_expect_part(got.notices, "c, byte 3: bytes that are not valid ascii");
    cr_assert_eq(pdx_count_byte(pdx_string(got.notices), '\n'), 1);
    test_expect(
        test_read_bytes("c.tsv", TEST_BYTES("a\0\t\0\0\xDCx\0"), WITH(.encoding = "utf16le")),
        "a|\xEF\xBF\xBDx;", 0);
}
