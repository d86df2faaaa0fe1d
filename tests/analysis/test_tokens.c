#include <stdlib.h>
#include <utf8proc.h>

#include "base/compiler.h"
#include "support/occurrences.h"
#include "support/scratch.h"

static void append(pdx_buffer *out, const void *data, size_t size_bytes)
{
    static pdx_error err;
    if (!pdx_buffer_append(out, data, size_bytes, &err))
        abort();
}

static void append_point(pdx_buffer *out, int32_t point)
{
    uint8_t bytes[4];
    append(out, bytes, (size_t)utf8proc_encode_char(point, bytes));
}

/* The terms, each followed by a space, as a string that is valid until the next call. */
static const char *terms_of(const void *text, size_t size_bytes)
{
    static pdx_buffer out;
    pdx_error err = {0};
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(NULL, &err);
    pdx_tokenizer_start(tokenizer, (pdx_bytes){text, size_bytes}, true);
    out.size = 0;
    for (pdx_token token; pdx_tokenizer_next(tokenizer, &token, &err) && token.term.data != NULL;) {
        append(&out, token.term.data, token.term.size);
        append(&out, " ", 1);
    }
    append(&out, "", 1);
    pdx_tokenizer_free(tokenizer);
    return (const char *)out.data;
}

Test(tokens, examples)
{
    static const char *const cases[][2] = {
        {"", ""},
        {"Where's the DOG_2's bowl?", "where s the dog 2 s bowl "},
        {"新版build工具", "新 版 build 工 具 "},
        {"STRASSE Straße STRAẞE", "strasse strasse strasse "},
        {"caf\u00E9 cafe\u0301 CAFE\u0301", "café café café "},
        {"ΟΔΟΣ οδος", "οδοσ οδοσ "},
        {"ＡＢＣ１ ﬁne x²", "abc1 fine x2 "},
        {"ｶﾞス か\u3099", "ガ ス が "},
        {"한국어 \u1112\u1161\u11AB", "한국어 한 "},
        {"हिन्दी भाषा", "हिन्दी भाषा "},
        {"a\u0323\u0307 a\u0307\u0323", "ạ\u0307 ạ\u0307 "},
        {"ᾳ\u0301 ᾴ", "άι άι "},
        {"Linux™ 5㎏ 1½ ⼯具", "linux tm 5 kg 1 1 2 工 具 "},
        {"don´t a≠b a=\u0338b", "don t a b a b "},
        {"❤\uFE0Flove 葛\U000E0100", "love 葛 "},
        {"a\u00A0b\u200Bc。d", "a b c d "},
        {"caf\xE9 au\xFF\xC3lait\xE2\x82", "caf au lait "},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++) {
        const char *found = terms_of(cases[i][0], strlen(cases[i][0]));
        cr_assert_str_eq(found, cases[i][1], "'%s' gave '%s'", cases[i][0], found);
    }
}

Test(tokens, know_their_place_in_the_text)
{
    const char *text = "+Straße 工具x e\u0301* ½";
    const char *sources[] = {"Straße", "工", "具", "x", "e\u0301", "½", "½"};
    pdx_error err = {0};
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(NULL, &err);
    pdx_token token;
    pdx_tokenizer_start(tokenizer, (pdx_bytes){(const uint8_t *)"日本", 6}, true);
    test_ok(pdx_tokenizer_next(tokenizer, &token, &err), &err);
    pdx_tokenizer_start(tokenizer, (pdx_bytes){(const uint8_t *)text, strlen(text)}, true);
    for (size_t i = 0; i < PDX_COUNT_OF(sources); i++) {
        test_ok(pdx_tokenizer_next(tokenizer, &token, &err), &err);
        cr_assert_eq(text + token.from, strstr(text, sources[i]));
        cr_assert_eq(token.until - token.from, strlen(sources[i]));
        cr_assert_eq(token.unspaced, i == 1 || i == 2);
    }
    test_ok(pdx_tokenizer_next(tokenizer, &token, &err), &err);
    cr_assert_null(token.term.data);
    pdx_tokenizer_free(tokenizer);
}

Test(tokens, of_any_length_stay_distinct)
{
    const size_t sizes[] = {255, 256, 300, 1024, 1025, 2048, 65536, 10000000};
    for (size_t i = 0; i < PDX_COUNT_OF(sizes); i++) {
        pdx_buffer token = {0};
        test_repeat(&token, "a", sizes[i]);
        char term[PDX_MAX_TERM_BYTES + 2] = "";
        cr_assert_eq(pdx_token_shorten(token.data, token.size, (uint8_t *)term), 255);
        cr_assert_eq(strspn(term, "a"), sizes[i] == 255 ? 255 : 222);
        term[255] = ' ';
        token.data[token.size / 2] = 'A';
        cr_assert_str_eq(terms_of(token.data, token.size), term);
        token.data[token.size - 1] = 'b';
        cr_assert_str_neq(terms_of(token.data, token.size), term);
        pdx_buffer_free(&token);
    }
}

/* Indexes hold these terms, so they may never change. */
Test(tokens, long_ones_are_cut_between_characters)
{
    pdx_buffer token = {0};
    test_repeat(&token, "x", 1);
    test_repeat(&token, "Ж", 1000);
    const char *term = terms_of(token.data, token.size);
    cr_assert_str_eq(term + 219, "ж#a7f1ec5b5c02f70e044f107025103ef2 ", "%s", term + 219);
    pdx_buffer_free(&token);
}

/* The oracle normalises the whole text with utf8proc's own routines, and only then splits it. */

static bool is_mark(int32_t point)
{
    return utf8proc_category_string(point)[0] == 'M';
}

static bool is_letter(int32_t point)
{
    return strchr("LN", utf8proc_category_string(point)[0]) != NULL;
}

static bool is_ideograph(int32_t c)
{
    return (c >= 0x3000 && c < 0x3100) || (c >= 0x31F0 && c < 0x3200) ||
           (c >= 0x3400 && c < 0xA000) || (c >= 0xF900 && c < 0xFB00) || c == 0x16FE3 ||
           (c >= 0x1AFF0 && c < 0x1B170) || (c >= 0x20000 && c < 0x40000);
}

static int32_t take_point(const pdx_buffer *text, size_t *at)
{
    int32_t point = 0;
    *at += (size_t)utf8proc_iterate(text->data + *at, (utf8proc_ssize_t)(text->size - *at), &point);
    return point;
}

static void map_text(pdx_buffer *text, int options)
{
    uint8_t *mapped = NULL;
    options |= UTF8PROC_STABLE | UTF8PROC_COMPAT;
    utf8proc_ssize_t size =
        utf8proc_map(text->data, (utf8proc_ssize_t)text->size, &mapped, (utf8proc_option_t)options);
    text->size = 0;
    append(text, mapped, (size_t)size);
    free(mapped);
}

static bool stands_apart(int32_t point)
{
    const utf8proc_property_t *property = utf8proc_get_property(point);
    if (property->decomp_type == 0 || is_letter(point) || is_mark(point))
        return property->decomp_type == UTF8PROC_DECOMP_TYPE_FRACTION;
    pdx_buffer alone = {0};
    append_point(&alone, point);
    map_text(&alone, UTF8PROC_COMPOSE);
    size_t at = 0;
    take_point(&alone, &at);
    bool several = at < alone.size;
    pdx_buffer_free(&alone);
    return several;
}

static void prepare(const pdx_buffer *text, pdx_buffer *out)
{
    append(out, " ", 1);
    for (size_t at = 0; at < text->size;) {
        int32_t point = take_point(text, &at);
        size_t spaces = stands_apart(point);
        append(out, " ", spaces);
        if (!is_mark(point) || !utf8proc_get_property(point)->ignorable)
            append_point(out, point);
        append(out, " ", spaces);
    }
    append(out, " ", 1);
    map_text(out, UTF8PROC_DECOMPOSE);
}

static void finish_token(pdx_buffer *token, pdx_buffer *out)
{
    uint8_t term[PDX_MAX_TERM_BYTES];
    map_text(token, UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD);
    append(out, term, pdx_token_shorten(token->data, token->size, term));
    append(out, " ", 1);
    token->size = 0;
}

static void check_against_oracle(const pdx_buffer *text)
{
    pdx_buffer normal = {0};
    pdx_buffer token = {0};
    pdx_buffer expected = {0};
    prepare(text, &normal);
    bool alone = false;
    for (size_t at = 0; at < normal.size;) {
        int32_t point = take_point(&normal, &at);
        if (token.size > 0 && !is_mark(point) &&
            (alone || !is_letter(point) || is_ideograph(point)))
            finish_token(&token, &expected);
        if (is_letter(point))
            alone = is_ideograph(point);
        if (is_letter(point) || (is_mark(point) && token.size > 0))
            append_point(&token, point);
    }
    append(&expected, "", 1);
    const char *found = terms_of(text->data, text->size);
    if (strcmp(found, (char *)expected.data) != 0)
        cr_assert_fail("'%.*s' gave '%s', not '%s'", (int)text->size, text->data, found,
                       expected.data);
    pdx_buffer_free(&normal);
    pdx_buffer_free(&token);
    pdx_buffer_free(&expected);
}

Test(tokens, every_character_agrees_with_the_oracle)
{
    pdx_buffer text = {0};
    for (int32_t point = 1; point < 0xF0000; point++) {
        utf8proc_category_t category = utf8proc_category(point);
        if (category == UTF8PROC_CATEGORY_CN || category == UTF8PROC_CATEGORY_CS)
            continue;
        const int32_t points[] = {point, ' ', 'E', point, 0x301, 'b', ' '};
        for (size_t i = 0; i < PDX_COUNT_OF(points); i++)
            append_point(&text, points[i]);
        if (text.size > 200) {
            check_against_oracle(&text);
            text.size = 0;
        }
    }
    check_against_oracle(&text);
    pdx_buffer_free(&text);
}

Test(tokens, random_text_agrees_with_the_oracle)
{
    test_random random = {1};
    pdx_buffer text = {0};
    for (int round = 0; round < 10000; round++) {
        text.size = 0;
        test_random_text(&random, 60, 85, &text);
        check_against_oracle(&text);
    }
    pdx_buffer_free(&text);
}
