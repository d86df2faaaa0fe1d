/* Text encodings and line ends. */
#include "input/stream/encodings/converter.h"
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

Test(encodings, a_label_stands_for_the_widest_decoder_of_its_family)
{
    static const char *const pages[][3] = {
        {"x-cp1251", "\xEC\xEE\xF1\xF2", "мост"},
        {"ISO_8859-1:1987", "\x9Cuf", "œuf"},
        {"ansi_x3.4-1968", "\xE9", "é"},
        {"latin5", "\x8A\xFD", "Šı"},
        {"tis-620", "\xA1\x85", "ก…"},
        {"iso-8859-8-i", "\xE0", "א"},
        {"koi8-u", "\xAE", "ў"},
        {"x-mac-roman", "\x8E", "é"},
        {"x-mac-ukrainian", "\x80", "А"},
        {"x-user-defined", "\xE9", "é"},
        {"csgb2312", "\x81\x40", "丂"},
        {"cn-big5", "\x87\x40", "䏰"},
        {"windows-949", "\x81\x41", "갂"},
        {"ms_kanji", "\x87\x40", "①"},
        {"x-euc-jp", "\xAD\xA1\xFC\xE2\x8F\xB0\xA1", "①髙丂"},
        {"csiso2022jp", "\033$B-!El\033(I1\033(B", "①東ｱ"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(pages); i++) {
        const char *expected = test_format("p.html|%s;", pages[i][2]);
        const char *page = test_format("<meta charset='%s'>%s", pages[i][0], pages[i][1]);
        test_expect(test_documents("p.html", page, DEFAULTS), expected, 0);
        test_expect(test_documents("p.html", pages[i][1], WITH(.encoding = pages[i][0])), expected,
                    0);
    }
}

/* Every pair of non-ASCII bytes that has the shape of a character, mapped or not, is tried between
 * two known characters. */
Test(encodings, an_unmapped_character_costs_only_itself)
{
    static const struct {
        const char *label, *east;
        unsigned least_lead, least_trail, most;
    } kinds[] = {{"euc-jp", "\xC5\xEC", 0xA1, 0xA1, 0xFE},
                 {"shift_jis", "\x93\x8C", 0xE0, 0x40, 0xFC},
                 {"gbk", "\x96\x7C", 0x81, 0x40, 0xFE},
                 {"big5", "\xAA\x46", 0x81, 0x40, 0xFE},
                 {"euc-kr", "\xD4\xD4", 0x81, 0x41, 0xFE}};
    for (size_t i = 0; i < PDX_COUNT_OF(kinds); i++) {
        pdx_error err = {0};
        pdx_converter converter = {0};
        test_ok(pdx_converter_open(&converter, kinds[i].label, &err), &err);
        const uint8_t *east = (const uint8_t *)kinds[i].east;
        for (unsigned lead = kinds[i].least_lead; lead <= kinds[i].most; lead++)
            for (unsigned trail = kinds[i].least_trail; trail <= kinds[i].most; trail++) {
                uint8_t text[] = {east[0],        east[1], (uint8_t)lead,
                                  (uint8_t)trail, east[0], east[1]};
                uint8_t out[64];
                pdx_bytes in = {text, sizeof text};
                pdx_bytes got = {out, pdx_converter_run(&converter, &in, false, out, sizeof out)};
                if (got.size < 7 || got.size > 10 || !pdx_starts_with(got, "東") ||
                    !pdx_ends_with(got, "東"))
                    cr_assert_fail("%s: %02X %02X", kinds[i].label, lead, trail);
            }
        pdx_converter_close(&converter);
    }
    test_expect(test_documents("c.tsv", "a\tx\x93\nb\ty\x93", WITH(.encoding = "sjis")),
                "a|x\xEF\xBF\xBD;b|y\xEF\xBF\xBD;", 0);
}
