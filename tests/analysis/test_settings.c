/* Accent folding, the built-in stop words, and the settings that choose them. */
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "terms.h"

static const pdx_analyzer_settings folding = {.fold_accents = true};

Test(accents, are_folded)
{
    static const char *const pairs[][2] = {
        {"café cafe\u0301 CAFÉ cafe", "cafe cafe cafe cafe"},
        {"Việt Łódź smørrebrød œuvre ǽ ırmak", "viet lodz smorrebrod oeuvre ae irmak"},
        {"Ἀθῆναι ёлка за\u0301мок", "αθηναι елка замок"},
        {"שָׁלוֹם كَتَبَ", "שלום كتب"},
    };
    test_expect_terms(folding, pairs);
    pdx_analyzer_settings cased = {"whitespace", .fold_accents = true};
    cr_assert_str_eq(test_terms(cased, "Éa E\u0301a Øß \u0301 и\u0306"), "Ea Ea Oss \u0301 й");
}

Test(accents, that_are_letters_stay)
{
    const char *text = "мой їжак ѓ हिन्दी தமிழ் ข้าว がぱ 한국 أمل";
    char *expected = strdup(test_terms((pdx_analyzer_settings){0}, text));
    cr_assert_str_eq(test_terms(folding, text), expected);
    free(expected);
}

Test(accents, go_before_stop_words_and_stems)
{
    pdx_analyzer_settings settings = {NULL, "french", test_write("stops", "où deja", 8), true};
    cr_assert_str_eq(test_terms(settings, "ou où déjà aimées aimees"), "-ou -ou -deja aime aime");
}

Test(settings, english_names_a_file_if_there_is_one)
{
    pdx_analyzer_settings settings = {.stop_words = "english"};
    cr_assert(chdir(test_dir()) == 0 && mkdir("english", 0700) == 0);
    pdx_analyzer *analyzer = test_analyzer(settings);
    cr_assert_eq(pdx_analyzer_stop_count(analyzer), 33);
    pdx_analyzer_free(analyzer);
    cr_assert_str_eq(test_terms(settings, "A cat is not with me"), "-a cat -is -not -with me");
    test_remove(test_path("english"));
    test_write("english", "cat", 3);
    cr_assert_str_eq(test_terms(settings, "a cat"), "a -cat");
}

Test(settings, an_unknown_name_lists_the_known)
{
    pdx_error err = {0};
    cr_assert_null(pdx_analyzer_from(&(pdx_analyzer_settings){.name = "lucene"}, NULL, &err));
    cr_assert_eq(err.code, PDX_ERR_USAGE);
    cr_assert_str_eq(err.message,
                     "unknown analyzer 'lucene' (known: standard, anserini, code, whitespace)");
}

static void check_agreement(pdx_analyzer_settings own, pdx_analyzer_settings given,
                            const char *expected)
{
    pdx_error err = {0};
    pdx_analyzer_difference difference = {""};
    pdx_analyzer *analyzer = test_analyzer(own);
    cr_assert_eq(pdx_analyzer_agrees(analyzer, &given, NULL, &difference, &err), *expected == '\0');
    cr_assert_str_eq(pdx_failed(&err) ? "error" : difference.text, expected);
    pdx_analyzer_free(analyzer);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(settings, agree_where_they_are_given)
{
    typedef pdx_analyzer_settings settings;
    settings own = {"anserini", .fold_accents = true};
    check_agreement(own, (settings){0}, "");
    check_agreement(own, (settings){"Anserini", "porter", "english", true}, "");
    check_agreement(own, (settings){.name = "code"}, "the analyzers differ (anserini and code)");
    check_agreement(own, (settings){.language = "none"}, "stemming differs (porter and none)");
    check_agreement(own, (settings){.language = "elvish"}, "error");
    check_agreement((settings){0}, folding, "only the second folds accents");
    check_agreement((settings){0}, (settings){.stop_words = "english"},
                    "stop words differ (only the second has 'a')");
}

Test(settings, are_stored_and_read_back)
{
    static const char stored[] = "\000\000\004code\001\001";
    pdx_error err = {0};
    pdx_buffer out = {0};
    pdx_analyzer_difference difference;
    pdx_analyzer *analyzer = test_analyzer((pdx_analyzer_settings){"code", .fold_accents = true});
    test_ok(pdx_analyzer_write(analyzer, &out, &err), &err);
    cr_assert(out.size == sizeof stored - 1 && memcmp(out.data, stored, out.size) == 0);
    pdx_scan scan = pdx_scan_of(out.data, out.size);
    pdx_analyzer *read = pdx_analyzer_read(&scan, &err);
    cr_assert(read != NULL && pdx_analyzers_equal(read, analyzer, &difference));
    out.data[out.size - 1] = 3;
    scan = pdx_scan_of(out.data, out.size);
    cr_assert(pdx_analyzer_read(&scan, &err) == NULL && scan.bad);
    pdx_analyzer_free(read);
    pdx_analyzer_free(analyzer);
    pdx_buffer_free(&out);
}
