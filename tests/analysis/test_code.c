/* The code and whitespace analyzers. */
#include "base/ascii.h"
#include "support/occurrences.h"
#include "terms.h"

static const pdx_analyzer_settings code = {.name = "code"};
static const pdx_analyzer_settings whitespace = {.name = "whitespace"};

Test(code, gives_words_whole_and_in_parts)
{
    static const char *const pairs[][2] = {
        {"O_DIRECT|snake_case", "o_direct +o +direct snake_case +snake +case"},
        {"camelCase(HTTPServer)", "camelcase +camel +case httpserver +http +server"},
        {"userIDs URLs isAsync", "userids +user +ids urls isasync +is +async"},
        {"utf8Decode x86_64 I2C 0xFFe0", "utf8decode +utf8 +decode x86_64 +x86 +64 i2c 0xffe0"},
        {"__init__ _ ____ Word", "__init__ +init word"},
        {"größeÄnderung имяФайла", "grösseänderung +grösse +änderung имяфайла +имя +файла"},
        {"a.b->c x-ray", "a b c x ray"},
    };
    test_expect_terms(code, pairs);
}

Test(code, keeps_the_signs_of_names)
{
    static const char *const pairs[][2] = {
        {"C, C++, C#, F#.", "c c++ c# f#"},
        {"C++17 Ｃ＋＋", "c++ 17 c++"},
        {"i++ g++ libstdc++", "i++ +i g++ +g libstdc++ +libstdc"},
        {"a+b a+ +b ++i x+++y", "a b a b i x++ +x y"},
        {"page#top #define 1# a+#", "page top define 1 a"},
    };
    test_expect_terms(code, pairs);
}

Test(code, places_parts_as_words)
{
    cr_assert_str_eq(test_placed_terms(code, "call getUserName _ now\037x"),
                     "call@0 getusername@1 +get@1 +user@2 +name@3 now@4 x@21");
    pdx_analyzer_settings stemmed = {"code", "english", .stop_words = "english"};
    cr_assert_str_eq(test_placed_terms(stemmed, "testS is_running"),
                     "test@0 -+test@0 +s@1 is_run@2 -+is@2 +run@3");
}

Test(code, gives_each_part_its_own_offsets)
{
    static const char *const sources[] = {"cafe\u0301Au_Lait++", "cafe\u0301", "Au", "Lait"};
    const char *text = "(cafe\u0301Au_Lait++)";
    pdx_error err = {0};
    pdx_token token;
    pdx_analyzer *analyzer = test_analyzer(code);
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(analyzer, &err);
    pdx_tokenizer_start(tokenizer, pdx_string(text), true);
    for (size_t i = 0; i < PDX_COUNT_OF(sources); i++) {
        test_ok(pdx_tokenizer_next(tokenizer, &token, &err), &err);
        cr_assert(token.until - token.from == strlen(sources[i]) &&
                      memcmp(text + token.from, sources[i], strlen(sources[i])) == 0,
                  "%s", sources[i]);
    }
    pdx_tokenizer_free(tokenizer);
    pdx_analyzer_free(analyzer);
}

Test(code, leaves_a_very_long_word_whole)
{
    pdx_buffer text = {0};
    test_repeat(&text, "aB", 64);
    text.data[text.size] = '\0';
    cr_assert_not_null(strstr(test_terms(code, (char *)text.data), " +a +ba +ba "));
    test_repeat(&text, "c", 1);
    text.data[text.size] = '\0';
    cr_assert_eq(strlen(test_terms(code, (char *)text.data)), 129);
    pdx_buffer_free(&text);
}

Test(code, is_the_standard_analyzer_elsewhere)
{
    const char *text =
        "Where's STRASSE ﬁne İz 新版build 서울은 ข้าว so\u00ADft \033[1mre\033[0md 1½";
    char *expected = strdup(test_placed_terms((pdx_analyzer_settings){0}, text));
    cr_assert_str_eq(test_placed_terms(code, text), expected);
    free(expected);
}

Test(whitespace, takes_tokens_as_they_are)
{
    static const char *const pairs[][2] = {
        {" The ##ing\t?\r\nC++, ＡＢ ", "The ##ing ? C++, ＡＢ"},
        {"cafe\u0301 日本語\u3000x\u00A0y\u200Bz", "cafe\u0301 日本語 x y\u200Bz"},
        {"a\033b\177c\xFFx", "a b c x"},
    };
    test_expect_terms(whitespace, pairs);
    cr_assert_str_eq(test_placed_terms(whitespace, "a b\037c"), "a@0 b@1 c@18");
}
