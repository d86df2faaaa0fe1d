/* Legacy encodings that nothing declares: a file must read as its UTF-8 original does. */
#include <iconv.h>
#include <unistd.h>

#include "support/packing.h"
#include "support/random.h"
#include "support/reading.h"

#define RUSSIAN "Старый мост стоит над широкой рекой уже много лет"
#define JAPANESE "表のソフトは予定の時間に動く機能があります"
#define CHINESE "这座古老的桥已经在宽阔的河上站立了很多年"

static const struct {
    const char *encoding, *text;
} samples[] = {
    {"CP1251", RUSSIAN},
    {"KOI8-R", RUSSIAN},
    {"CP866", RUSSIAN},
    {"CP1253", "Η παλιά γέφυρα στέκεται πάνω από το ποτάμι εδώ και πολλά χρόνια"},
    {"CP1255", "הגשר הישן עומד מעל הנהר הרחב כבר שנים רבות"},
    {"CP1256", "الجسر القديم يقف فوق النهر الواسع منذ سنوات كثيرة"},
    {"CP874", "สะพานเก่าตั้งอยู่เหนือแม่น้ำกว้างมาหลายปีแล้ว"},
    {"CP1250", "Część mieszkańców mówi że najwyższą górę widać już z żółtego mostu"},
    {"ISO-8859-2", "Starý most přes řeku stojí už několik století a každý člověk ho může přejít"},
    {"CP1254", "Eski köprü yıllardır geniş ırmağın üzerinde duruyor ve çocuklar dışarıda oynuyor"},
    {"CP932", JAPANESE},
    {"EUC-JP", JAPANESE},
    {"ISO-2022-JP", JAPANESE},
    {"GBK", CHINESE},
    {"BIG5", "這座古老的橋已經在寬闊的河上站立了很多年"},
    {"CP949", "오래된 다리는 넓은 강 위에 여러 해 동안 서 있습니다"},
};

static const char *encode(const char *encoding, const char *text)
{
    size_t left = strlen(text);
    size_t room = 2 * left;
    char *encoded = (char *)test_times(" ", room);
    char *from = (char *)text;
    char *to = encoded;
    iconv_t handle = iconv_open(encoding, "UTF-8");
    cr_assert_eq(iconv(handle, &from, &left, &to, &room), 0, "%s", encoding);
    (void)iconv(handle, NULL, NULL, &to, &room);
    (void)iconv_close(handle);
    *to = '\0';
    return encoded;
}

/* Asserts that `saved` reads like `original`, and returns its notices. */
static const char *expect_like(const char *name, const char *saved, const char *original)
{
    const char *expected = test_format("%s", test_documents(name, original, DEFAULTS).records);
    test_reading got = test_documents(name, saved, WITH(.strict = true));
    test_expect(got, expected, 0);
    return got.notices;
}

/* Puts a text in the place of each @. */
static const char *fill(const char *form, const char *text)
{
    for (const char *at; (at = strchr(form, '@')) != NULL && strchr(text, '@') == NULL;)
        form = test_format("%.*s%s%s", (int)(at - form), form, text, at + 1);
    return form;
}

Test(legacy, every_format_in_every_encoding_is_read_and_announced)
{
    static const char *const forms[][2] = {
        {"c.tsv", "a\t@\n"},
        {"c.jsonl", "{\"id\":\"a\",\"text\":\"@\"}\n"},
        {"c.txt", "@"},
        {"c.html", "<html><script charset=latin1></script><p>@"},
        {"c.html", "<html><meta charset=utf-8><p>@"},
        {"c.html", "<html><meta charset=none-such><p>@"},
        {"c.trec", "<DOC>\n<DOCNO>a</DOCNO>\n@\n</DOC>\n"},
        {"c.trec", "<DOC>\n<DOCNO>a</DOCNO><DOCHDR>h</DOCHDR>\n@\n</DOC>\n"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(samples); i++)
        for (size_t j = 0; j < PDX_COUNT_OF(forms); j++) {
            const char *original = fill(forms[j][1], samples[i].text);
            const char *saved = encode(samples[i].encoding, original);
            test_expect_part(expect_like(forms[j][0], saved, original), "detected encoding ");
        }
}

Test(legacy, stray_bytes_and_western_text_stay_windows_1252)
{
    static const char *const texts[] = {
        "a café",
        "it’s “so” – and it’s “not” … it’s Tom’s and Ann’s",
        "José Müller met Björn and Françoise in Genève, São Paulo, Tromsø and Málaga",
        "Gamla brúin hefur staðið yfir ánni í mörg ár og þar eru börnin að leika sér",
        "Ura e vjetër qëndron mbi lumë për shumë vjet dhe fëmijët luajnë aty çdo ditë",
        "ÄÖÜäöüß ÄÖÜäöüß",
    };
    for (size_t i = 0; i < PDX_COUNT_OF(texts); i++)
        for (size_t times = 1; times < 1000; times *= 30) {
            const char *original = test_times(test_format("a\t%s\n", texts[i]), times);
            const char *notices = expect_like("c.tsv", encode("CP1252", original), original);
            test_expect_part(notices, "read as Windows-1252");
        }
    const char *form = test_format("%sb\t" RUSSIAN " @\nc\t@\n", test_times("a\t" CHINESE "\n", 9));
    expect_like("c.tsv", fill(form, "caf\xE9"), fill(form, "café"));
}

Test(legacy, each_stored_page_has_its_own_encoding)
{
    const char *trec = "";
    const char *bare = "";
    const char *warc = "";
    const char *expected = "";
    for (size_t i = 0; i < PDX_COUNT_OF(samples); i++) {
        const char *page = test_format("<html>%s", encode(samples[i].encoding, samples[i].text));
        trec = test_format("%s<DOC><DOCNO>p</DOCNO><DOCHDR>h</DOCHDR>%s</DOC>\n", trec, page);
        bare = test_format("%s<DOC><DOCNO>p</DOCNO>%s</DOC>\n", bare, page);
        warc = test_format("%sWARC/1.0\r\nWARC-Type: resource\r\nWARC-TREC-ID: p\r\n"
                           "Content-Length: %zu\r\n\r\n%s\r\n\r\n",
                           warc, strlen(page), page);
        expected = test_format("%sp|%s;", expected, samples[i].text);
    }
    test_expect(test_documents("c.trec", trec, DEFAULTS), expected, 0);
    test_expect(test_documents("c.trec", bare, DEFAULTS), expected, 0);
    test_expect(test_documents("c.warc", warc, DEFAULTS), expected, 0);
}

Test(legacy, may_begin_anywhere_and_lie_between_utf8)
{
    const char *plain = "a\tplain text, sixteen to the KiB, padded with dots ...........\n";
    const char *original = test_format("b\tмост\n%s", test_times("c\t" RUSSIAN "\n", 3));
    for (size_t lines = 5118; lines < 5124; lines++) { /* around the end of a block */
        const char *form =
            test_format("u\t" CHINESE "\n%s@u\t" CHINESE "\n", test_times(plain, lines));
        expect_like("c.tsv", fill(form, encode("CP1251", original)), fill(form, original));
    }
}

Test(legacy, a_line_longer_than_a_block_loses_no_character)
{
    static const char *const encodings[] = {"CP932", "EUC-JP", "ISO-2022-JP", "UTF-8"};
    for (size_t i = 0; i < PDX_COUNT_OF(encodings); i++)
        for (size_t shift = 1; shift <= 3; shift++) {
            const char *original =
                test_format("%s\t%s\n", test_times("a", shift), test_times(JAPANESE, 8000));
            expect_like("c.tsv", encode(encodings[i], original), original);
        }
}

/* In GBK the word 联通 is also valid UTF-8. */
Test(legacy, shards_read_what_the_whole_does)
{
    static const char *const lines[] = {"a\t" CHINESE "\n", "b\t联通\n", "c\tplain\n"};
    test_random random = {3};
    const char *body = test_format("%s", lines[0]);
    for (int i = 0; i < 200; i++)
        body = test_format("%s%s", body, lines[test_random_below(&random, 3)]);
    const char *filler = test_times("f\tnothing but ASCII for a long way\n", 9000);
    /* The last line is too short to be recognised without the others. */
    const char *original =
        test_format("id\ttext\t" CHINESE "\n%s%s%sz\t桥\n", filler, test_times(body, 30), filler);
    expect_like("c.tsv", encode("GBK", original), original);
    const char *whole = test_format("%s", test_read_path(test_path("c.tsv"), DEFAULTS).records);
    for (unsigned shards = 2; shards < 40; shards = 2 * shards + 1) {
        const char *rest = whole;
        for (unsigned i = 0; i < shards; i++) {
            test_reading got =
                test_read_path(test_path("c.tsv"), WITH(.shard = i, .shards = shards));
            size_t size = strlen(got.records);
            cr_assert(size > 0 && strncmp(got.records, rest, size) == 0, "%u of %u", i, shards);
            rest += size;
        }
        cr_assert_str_empty(rest);
    }
}

Test(legacy, compressed_files_and_members_are_detected_one_by_one)
{
    const char *members[] = {"a", encode("KOI8-R", RUSSIAN), "b", encode("GBK", CHINESE), NULL};
    test_expect(
        test_read_bytes("box", test_pack(TEST_GZIP, test_archive(false, members)), DEFAULTS),
        "box/a|" RUSSIAN ";box/b|" CHINESE ";", 0);
}

Test(legacy, query_files_and_pipes_are_detected_too)
{
    const char *saved = encode("CP1251", "1:старый мост\n2:широкая река\n3:лет\n");
    const char *expected = "1|старый мост;2|широкая река;3|лет;";
    test_reading got = test_queries("q", saved, (pdx_query_file_options){0});
    test_expect(got, expected, 0);
    test_expect_part(got.notices, "q: detected encoding WINDOWS-1251");

    /* The pipe stays open, so a reader that waited for more than a line would hang. */
    int ends[2];
    cr_assert(pipe(ends) == 0 && write(ends[1], saved, strlen(saved)) > 0);
    pdx_error err = {0};
    pdx_query_file *file = pdx_query_file_open(
        &(pdx_query_file_options){.path = test_format("/dev/fd/%d", ends[0])}, &err);
    pdx_query_text query = {0};
    for (int i = 0; i < 3; i++)
        test_ok(file != NULL && pdx_query_file_next(file, &query, &err), &err);
    cr_assert(pdx_is(query.text, "лет"));
    pdx_query_file_close(file);
}

Test(legacy, a_list_of_ids_or_stop_words_is_detected_too)
{
    const char *path = test_write_text("l", encode("CP1251", "и\nно\nкогда\nесли\nтолько\n"));
    pdx_error err = {0};
    pdx_id_file *file = pdx_id_file_open(path, NULL, 0, NULL, &err);
    pdx_bytes id = {0};
    test_ok(file != NULL && pdx_id_file_next(file, &id, &err), &err);
    cr_assert(pdx_is(id, "и"));
    pdx_id_file_close(file);
}
