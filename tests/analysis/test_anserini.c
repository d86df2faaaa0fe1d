/* The anserini analyzer: examples that Lucene 10 gives too, and its tokens against the C library's
 * matcher of regular expressions. */
#include <regex.h>

#include "analysis/kinds.h"
#include "base/ascii.h"
#include "support/occurrences.h"
#include "terms.h"

static const pdx_analyzer_settings anserini = {.name = "anserini"};

Test(anserini, cuts_english_as_lucene_does)
{
    static const char *const pairs[][2] = {
        {"The U.S.A. isn't Bob's", "-the u.s.a isn't bob"},
        {"3.14 1,000;2 a.1 1:2 a:b x-ray", "3.14 1,000;2 -a 1 1 2 a:b x rai"},
        {"me@example.com foo_bar _ __x__ C++", "me example.com foo_bar __x__ c"},
        {"IT'S dog’S cat＇s dogs' 's 1's", "-it dog cat dog s 1 s"},
        {"x² ½ Linux™ ©", "x linux ™ ©"},
    };
    test_expect_terms(anserini, pairs);
    cr_assert_str_eq(test_placed_terms(anserini, "bill of rights\037next"),
                     "bill@0 -of@1 right@2 next@19");
}

Test(anserini, cuts_other_scripts_as_lucene_does)
{
    static const char *const pairs[][2] = {
        {"İZMİR ΟΔΟΣ Straße ＡＢ cafe\u0301", "izmir οδοσ straße ａｂ cafe\u0301"},
        {"東京タワーへ行く", "東 京 タワー へ 行 く"},
        {"서울은 ภาษาไทย๑๒ हिन्दी", "서울은 ภาษาไทย ๑๒ हिन्दी"},
        {"צה\"ל ג' \"א\"", "צה\"ל ג' א"},
        {"👩\u200D💻👍🏽🇫🇷🇩 #\uFE0F\u20E3 #",
         "👩\u200D💻 👍🏽 🇫🇷 #\uFE0F\u20E3"},
        {"so\u00ADft a\xFF"
         "b",
         "so\u00ADft -a b"},
        {"\U00010E80 \U00010400", "\U00010428"}, /* Yezidi came after Unicode 12.1 */
    };
    test_expect_terms(anserini, pairs);
}

Test(anserini, stems_as_lucene_does)
{
    static const char *const pairs[][2] = {
        {"us possibly analogies trekking", "us possibl analog trek"},
        {"caresses ponies feed agreed sing sized filing falling happy sky",
         "caress poni feed agre sing size file fall happi sky"},
        {"generalizations adoption opinion controlling cease rate",
         "gener adopt opinion control ceas rate"},
        {"és éés cafés aééing aéèing haßing \U00010428s", "és éé café aé aéè haße \U00010428"},
    };
    test_expect_terms(anserini, pairs);
}

Test(anserini, stems_a_token_of_over_255_bytes_once)
{
    pdx_buffer text = {0};
    test_repeat(&text, "éé", 1);
    test_repeat(&text, "ed", 126);
    text.data[text.size] = '\0';
    const char *term = test_terms(anserini, (char *)text.data);
    cr_assert(strlen(term) == 254 && memcmp(term, text.data, 254) == 0, "%s", term);
    pdx_buffer_free(&text);
}

/* Words of these pieces, without the disputed letters, meet no rule in which the two differ. */
Test(anserini, stems_as_snowball_does_elsewhere)
{
    static const char *const starts[] = {"str", "hop", "fi", "rel", "conf", "oyo", "seem", "gener"};
    static const char *const pieces[] = {
        "at",  "ion", "al",  "enc", "anc", "iz",   "er",   "ent", "ous",  "or",   "ism",
        "iv",  "ful", "it",  "ic",  "em",  "ness", "abil", "ant", "able", "ible", "ou",
        "ing", "ed",  "eed", "e",   "y",   "i",    "s",    "es",  "li",   "p",    "l"};
    static const char *const disputed[] = {"ibl", "cc", "yy"};
    const pdx_analyzer_settings snowball = {.language = "porter", .stop_words = "english"};
    test_random random = {1};
    for (int round = 0; round < 200; round++) {
        char text[2048] = "";
        char *end = text;
        for (int words = 0; words < 60; words++) {
            end = stpcpy(end, starts[test_random_below(&random, PDX_COUNT_OF(starts))]);
            for (uint32_t count = test_random_below(&random, 5); count > 0; count--)
                end = stpcpy(end, pieces[test_random_below(&random, PDX_COUNT_OF(pieces))]);
            end = stpcpy(end, " ");
        }
        for (size_t i = 0; i < PDX_COUNT_OF(disputed); i++)
            for (char *at = text; (at = strstr(at, disputed[i])) != NULL;)
                at[1] = 't';
        char *expected = strdup(test_terms(snowball, text));
        const char *found = test_terms(anserini, text);
        size_t same = 0;
        while (found[same] == expected[same] && found[same] != '\0')
            same++;
        same -= PDX_MIN(same, 20U);
        cr_assert_str_eq(found, expected, "'%.40s', not '%.40s'", found + same, expected + same);
        free(expected);
    }
}

Test(anserini, takes_other_stemming_and_stop_words)
{
    const char *text = "The café's generously the";
    const char *stops = test_write("stops", "CAFÉ'S\n", 8);
    cr_assert_str_eq(test_terms((pdx_analyzer_settings){"anserini", .language = "none"}, text),
                     "-the café generously -the");
    cr_assert_str_eq(test_terms((pdx_analyzer_settings){"anserini", .language = "en"}, text),
                     "-the café generous -the");
    cr_assert_str_eq(test_terms((pdx_analyzer_settings){"anserini", .stop_words = stops}, text),
                     "the -café gener the");
    cr_assert_str_eq(test_terms((pdx_analyzer_settings){"anserini", .fold_accents = true}, text),
                     "-the cafe gener -the");
}

/* A character of each kind, and the letter that stands for it in the expression below. */
static const struct sample {
    char letter;
    const char *text;
} samples[] = {{'a', "a"},          {'a', "é"},          {'a', "\U00010428"}, {'h', "א"},
               {'1', "7"},          {'k', "カ"},         {'_', "_"},          {':', ":"},
               {',', ";"},          {'.', "."},          {'q', "'"},          {'Q', "\""},
               {'x', "\u0301"},     {'m', "\u0E31"},     {'t', "ก"},          {'I', "字"},
               {'r', "🇫"},          {'p', "❤"},          {'p', "👍"},          {'i', "ℹ"},
               {'M', "🏽"},       {'z', "\u200D"},     {'z', "\u200D"},     {'F', "\uFE0F"},
               {'F', "\uFE0F"},     {'E', "\uFE0E"},     {'#', "*"},          {'K', "\u20E3"},
               {'g', "\U000E0067"}, {'G', "\U000E007F"}, {' ', " "}};

#define X "[xmMzKgGFE]*"
#define Y "[xmMzKgG]*"
#define CONNECTOR "(_" X ")"
#define LETTER "[ahi]" X
#define RUN                                                                                        \
    "((k" X ")+|(h" X "(q" X "|Q" X "h" X ")|1" X "([,.q]" X "1" X ")*|" LETTER "([:.q]" X LETTER  \
    ")*)+)"
#define WORD CONNECTOR "*" RUN "(" CONNECTOR "+" RUN ")*" CONNECTOR "*"
#define EMOJI "(z*[pi]" Y "F?|M" Y ")"
#define PICTURE EMOJI "((z" EMOJI ")*|g+G)|[#1]" Y "F?K" Y "|r" X "r" X
#define TOKEN "^(" WORD "|" PICTURE "|([tm]" X ")+|I" X ")"

enum { MOST_CHARS = 1200 };

typedef struct sample_text {
    pdx_buffer bytes;
    size_t count;
    char letters[MOST_CHARS + 1];
    size_t offsets[MOST_CHARS + 1]; /* of each character in `bytes`, and of the end */
} sample_text;

/* Draws from a few of the samples, so that rare sequences of them come up. */
static void make_text(test_random *random, sample_text *text)
{
    uint32_t chosen[5];
    for (size_t i = 0; i < PDX_COUNT_OF(chosen); i++)
        chosen[i] = test_random_below(random, PDX_COUNT_OF(samples));
    text->bytes.size = text->count = 0;
    while (text->count < 60) {
        const struct sample *next =
            &samples[chosen[test_random_below(random, PDX_COUNT_OF(chosen))]];
        uint32_t repeats = test_random_below(random, 4) == 0 ? test_random_repeats(random) : 1;
        for (; repeats > 0 && text->count < 300; repeats--) {
            text->letters[text->count++] = next->letter;
            test_repeat(&text->bytes, next->text, 1);
            text->offsets[text->count] = text->bytes.size;
        }
    }
}

/* How many characters the longest token from `at` has, within 255 UTF-16 units. */
static size_t longest_token(const regex_t *grammar, const sample_text *text, size_t at)
{
    char window[256] = "";
    for (size_t i = at, units = 0; i < text->count; i++) {
        units += text->offsets[i + 1] - text->offsets[i] == 4 ? 2 : 1;
        if (units > 255)
            break;
        window[i - at] = text->letters[i];
    }
    regmatch_t found;
    return regexec(grammar, window, 1, &found, 0) == 0 ? (size_t)found.rm_eo : 0;
}

Test(anserini, finds_the_longest_match_of_the_grammar)
{
    regex_t grammar;
    cr_assert_eq(regcomp(&grammar, TOKEN, REG_EXTENDED), 0);
    test_random random = {7};
    sample_text text = {0};
    pdx_scanner scanner;
    pdx_token token;
    for (int round = 0; round < 2500; round++) {
        make_text(&random, &text);
        pdx_scanner_reset(&scanner, pdx_analyzer_kind_find("anserini", 1));
        pdx_scanner_feed(&scanner, (pdx_bytes){text.bytes.data, text.bytes.size}, false);
        for (size_t at = 0, count = 0; at < text.count; at += PDX_MAX(count, 1U)) {
            count = longest_token(&grammar, &text, at);
            if (count > 0 &&
                !(pdx_scanner_next(&scanner, &token) && token.from == text.offsets[at] &&
                  token.until == text.offsets[at + count]))
                cr_assert_fail("no token of %zu at %zu in '%.*s'", count, at, (int)text.count,
                               text.letters);
        }
        cr_assert_not(pdx_scanner_next(&scanner, &token), "%.*s", (int)text.count, text.letters);
    }
    pdx_buffer_free(&text.bytes);
    regfree(&grammar);
}
