#include <stdio.h>

#include "base/memory.h"
#include "support/occurrences.h"
#include "terms.h"

static pdx_analyzer *make_analyzer(const char *language, const char *stop_words)
{
    const char *path = stop_words ? test_write("stop.txt", stop_words, strlen(stop_words)) : NULL;
    return test_analyzer((pdx_analyzer_settings){.language = language, .stop_words = path});
}

static bool is_refused(const char *language, const char *stop_path, pdx_error *err)
{
    pdx_analyzer_settings settings = {.language = language, .stop_words = stop_path};
    return pdx_analyzer_from(&settings, NULL, err) == NULL;
}

/* In `expected`, each term has a space after it, and a stop word a `-` before it. */
static void check_terms(const pdx_analyzer *analyzer, const char *text, bool stem,
                        const char *expected)
{
    pdx_error err = {0};
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(analyzer, &err);
    pdx_tokenizer_start(tokenizer, (pdx_bytes){(const uint8_t *)text, strlen(text)}, stem);
    char found[1024] = "";
    for (pdx_token token; pdx_tokenizer_next(tokenizer, &token, &err) && token.term.data != NULL;)
        (void)snprintf(found + strlen(found), sizeof found - strlen(found), "%s%.*s ",
                       token.stop ? "-" : "", (int)token.term.size, (const char *)token.term.data);
    cr_assert_str_eq(found, expected, "%s", found);
    pdx_tokenizer_free(tokenizer);
}

Test(analyzer, stops_and_then_stems)
{
    pdx_analyzer *analyzer = make_analyzer(
        "EN", "\xEF\xBB\xBFThe | article\r\n# running\r\n\r\nbeing, OF of\r\nSTRASSE");
    cr_assert_str_eq(pdx_analyzer_language(analyzer), "english");
    cr_assert_eq(pdx_analyzer_stop_count(analyzer), 4);
    const char *text = "the Running articles of being beings Straße";
    check_terms(analyzer, text, true, "-the run articl -of -being be -strasse ");
    check_terms(analyzer, text, false, "-the running articles -of -being beings -strasse ");
    pdx_analyzer_free(analyzer);
}

Test(analyzer, keeps_a_token_whose_stem_is_empty)
{
    pdx_analyzer *analyzer = make_analyzer("porter", NULL);
    check_terms(analyzer, "dog's cats", true, "dog s cat ");
    pdx_analyzer_free(analyzer);
}

Test(analyzer, names_what_it_refuses)
{
    pdx_error err = {0};
    cr_assert(is_refused("klingon", NULL, &err));
    cr_assert(err.code == PDX_ERR_USAGE && strstr(err.message, "klingon") &&
              strstr(err.message, "turkish"));

    err = (pdx_error){0};
    cr_assert(is_refused(NULL, test_path("absent"), &err));
    cr_assert_not_null(strstr(err.message, "absent"));

    FILE *file = fopen(test_path("many"), "w");
    for (int i = 0; i <= PDX_MAX_STOP_WORDS; i++)
        (void)fprintf(file, "w%06d\n", i);
    cr_assert_eq(fclose(file), 0);
    err = (pdx_error){0};
    cr_assert(is_refused(NULL, test_path("many"), &err));
    cr_assert(err.code == PDX_ERR_LIMIT && strstr(err.message, "too many stop words"));
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

static void check_difference(pdx_analyzer *a, pdx_analyzer *b, const char *expected)
{
    pdx_analyzer_difference difference = {""};
    cr_assert_eq(pdx_analyzers_equal(a, b, &difference), expected[0] == '\0');
    cr_assert_str_eq(difference.text, expected);
    pdx_analyzer_free(a);
    pdx_analyzer_free(b);
}

Test(analyzer, names_a_difference)
{
    check_difference(make_analyzer(NULL, NULL), NULL, "");
    check_difference(make_analyzer("de", "b\na"), make_analyzer("german", "A B a"), "");
    check_difference(make_analyzer("fr", NULL), NULL, "stemming differs (french and none)");
    check_difference(make_analyzer(NULL, "a"), make_analyzer(NULL, "a b"),
                     "stop words differ (only the second has 'b')");
}

Test(analyzer, is_stored_and_read_back)
{
    static const char stored[] = "\007english\002\002of\003the\010standard\002";
    enum { VERSION_1_BYTES = 16 };
    pdx_error err = {0};
    pdx_buffer out = {0};
    pdx_analyzer *analyzer = make_analyzer("english", "the\nof\n");
    test_ok(pdx_analyzer_write(analyzer, &out, &err), &err);
    cr_assert(out.size == sizeof stored - 1 && memcmp(out.data, stored, out.size) == 0);

    pdx_scan scan = pdx_scan_of(stored, out.size);
    check_difference(pdx_analyzer_read(&scan, &err), make_analyzer("english", "of the"), "");
    for (size_t size = 0; size <= sizeof stored; size++) {
        if (size == VERSION_1_BYTES || size == out.size)
            continue;
        scan = pdx_scan_of(stored, size);
        cr_assert(pdx_analyzer_read(&scan, &err) == NULL && scan.bad && !pdx_failed(&err));
    }
    scan = pdx_scan_of("\000\002\001b\001a", 6);
    cr_assert(pdx_analyzer_read(&scan, &err) == NULL && scan.bad);
    pdx_analyzer_free(analyzer);
    pdx_buffer_free(&out);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(analyzer, stored_without_a_name_is_standard_1)
{
    static const char stored[] = "\007english\001\003the";
    pdx_error err = {0};
    pdx_buffer out = {0};
    pdx_scan scan = pdx_scan_of(stored, sizeof stored - 1);
    pdx_analyzer *analyzer = pdx_analyzer_read(&scan, &err);
    test_ok(analyzer != NULL && pdx_analyzer_write(analyzer, &out, &err), &err);
    cr_assert(out.size == sizeof stored - 1 && memcmp(out.data, stored, out.size) == 0);
    check_difference(analyzer, make_analyzer("english", "the"),
                     "the analyzers differ (standard version 1 and standard version 2); build one "
                     "of them again from its documents");
    pdx_buffer_free(&out);
}

Test(analyzer, of_a_later_release_is_refused_by_name)
{
    static const char stored[] = "\000\000\010standard\143";
    pdx_error err = {0};
    pdx_scan scan = pdx_scan_of(stored, sizeof stored - 1);
    cr_assert_null(pdx_analyzer_read(&scan, &err));
    cr_assert_not_null(strstr(err.message, "version 99 of the analyzer 'standard'"));
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}
