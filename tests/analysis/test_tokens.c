#include <regex.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "analysis/kinds.h"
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

enum { VALUE_GAP = 16 };

/* The terms in a version of the standard analyzer, each followed by a space, as a string that is
 * valid until the next call. A term at the position of the one before has a `+` before it, and one
 * after a gap between values a `|`. */
static const char *terms_of(uint32_t version, const void *text, size_t size_bytes)
{
    static pdx_buffer out;
    pdx_error err = {0};
    pdx_analyzer *analyzer = pdx_analyzer_with_kind(pdx_analyzer_kind_find("standard", version),
                                                    &(pdx_analyzer_settings){0}, NULL, &err);
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(analyzer, &err);
    pdx_tokenizer_start(tokenizer, (pdx_bytes){text, size_bytes}, true);
    out.size = 0;
    uint32_t position = 0;
    for (pdx_token token; pdx_tokenizer_next(tokenizer, &token, &err) && token.term.data != NULL;) {
        for (; position + VALUE_GAP <= token.position; position += VALUE_GAP)
            append(&out, "|", 1);
        if (token.position != position)
            append(&out, token.position + 1 == position ? "+" : "?", 1);
        position = token.position + 1;
        append(&out, token.term.data, token.term.size);
        append(&out, " ", 1);
    }
    append(&out, "", 1);
    pdx_tokenizer_free(tokenizer);
    pdx_analyzer_free(analyzer);
    return (const char *)out.data;
}

static void check_example(uint32_t version, const char *text, const char *expected)
{
    const char *found = terms_of(version, text, strlen(text));
    cr_expect_str_eq(found, expected, "'%s' gave '%s' in version %u", text, found, version);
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
        check_example(1, cases[i][0], cases[i][1]);
        check_example(2, cases[i][0], cases[i][1]);
    }
}

Test(tokens, examples_in_which_the_versions_differ)
{
    static const char *const cases[][3] = {
        {"Donau\u00ADdampf\u2060er", "donau dampf er ", "donaudampfer "},
        {"می\u200Cروم \u200Fa\uFEFFb", "می روم a b ", "میروم ab "},
        {"İSTANBUL i\u0307z Ż", "i\u0307stanbul i\u0307z ż ", "istanbul iz ż "},
        {"\x1B[1;31mer\x1B[m\x1B[Kror\x1B(B:", "1 31mer m kror b ", "error "},
        {"a\x1B[2Jb\x1B[3 c\x1Bz\x1B[é\x1B", "a 2jb 3 c z é ", "a b c z é "},
        {"\x1B]8;;x:y\x1B\\li\x1B]8;;\ank \x1B]0;t u", "8 x y li 8 nk 0 t u ", "link u "},
        {"a\x1Fz\x1F \x1Fé", "a z é ", "a |z ||é "},
        {"서울은 \u1112\u1161\u11AB", "서울은 한 ", "서 울 +서울 은 +울은 한 "},
        {"3월 아ㅠ", "3월 아\u1172 ", "3 월 아 \u1172 +아\u1172 "},
        {"ข้าว๒๕", "ข้าว๒๕ ", "ข้ า +ข้า ว +าว ๒๕ "},
        {"ក\u200Bខ ລາ\x1Fမြန်", "ក ខ ລາ မြန် ", "ក ខ +កខ ລ າ +ລາ |မြ န် +မြန် "},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++) {
        check_example(1, cases[i][0], cases[i][1]);
        check_example(2, cases[i][0], cases[i][2]);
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
        cr_assert_str_eq(terms_of(2, token.data, token.size), term);
        token.data[token.size - 1] = 'b';
        cr_assert_str_neq(terms_of(2, token.data, token.size), term);
        pdx_buffer_free(&token);
    }
}

/* Indexes hold these terms, so they may never change. */
Test(tokens, long_ones_are_cut_between_characters)
{
    pdx_buffer token = {0};
    test_repeat(&token, "x", 1);
    test_repeat(&token, "Ж", 1000);
    const char *term = terms_of(2, token.data, token.size);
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

static bool is_paired(int32_t c)
{
    return utf8proc_category_string(c)[0] == 'L' &&
           ((c >= 0xE00 && c < 0xF00) || (c >= 0x1000 && c < 0x10A0) ||
            (c >= 0x1100 && c < 0x1200) || (c >= 0x1780 && c < 0x1800) ||
            (c >= 0xA960 && c < 0xA980) || (c >= 0xA9E0 && c < 0xAA00) ||
            (c >= 0xAA60 && c < 0xAA80) || (c >= 0xAC00 && c < 0xD800));
}

static bool is_dropped(int32_t point, bool v2)
{
    return utf8proc_get_property(point)->ignorable &&
           (is_mark(point) ||
            (v2 && utf8proc_category(point) == UTF8PROC_CATEGORY_CF && point != 0x200B));
}

/* Passes over the escape sequence at *at, and says whether it separates. The
 * text ends in a zero byte. */
static bool skip_escape(const pdx_buffer *text, size_t *at)
{
    regex_t sequence;
    regmatch_t match = {0};
    const char *start = (const char *)text->data + *at;
    cr_assert_eq(
        regcomp(&sequence, "^\x1B(\\[[!-?]*[@-~]?|\\([!-~]|][!-~]*\a?|\\\\)?", REG_EXTENDED), 0);
    cr_assert_eq(regexec(&sequence, start, 1, &match, 0), 0);
    regfree(&sequence);
    *at += (size_t)match.rm_eo;
    return match.rm_eo == 1 || (start[1] == '[' && strchr("mK", start[match.rm_eo - 1]) == NULL);
}

static void prepare(const pdx_buffer *text, bool v2, pdx_buffer *out)
{
    append(out, " ", 1);
    for (size_t at = 0; at < text->size;) {
        if (v2 && text->data[at] == 0x1B) {
            append(out, " ", skip_escape(text, &at));
            continue;
        }
        int32_t point = take_point(text, &at);
        size_t spaces = stands_apart(point);
        append(out, " ", spaces);
        if (!is_dropped(point, v2))
            append_point(out, point);
        append(out, " ", spaces);
    }
    append(out, " ", 1);
    map_text(out, UTF8PROC_DECOMPOSE);
}

/* Splits decomposed text. */
typedef struct splitter {
    bool v2;
    pdx_buffer token, left, expected; /* `left` is the term that the token may make a pair with */
    bool alone, paired;               /* what the token's last letter is */
    bool after_i;                     /* that letter is an i */
    size_t gaps;                      /* how many separators of values came since the last token */
} splitter;

static void finish_token(splitter *self, bool run_goes_on)
{
    uint8_t term[PDX_MAX_TERM_BYTES];
    map_text(&self->token, UTF8PROC_DECOMPOSE); /* orders marks that a dropped character parted */
    map_text(&self->token, UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD);
    size_t size = pdx_token_shorten(self->token.data, self->token.size, term);
    test_repeat(&self->expected, "|", self->gaps);
    append(&self->expected, term, size);
    append(&self->expected, " ", 1);
    bool pairs = self->paired && size <= 32;
    if (pairs && self->left.size > 0) {
        append(&self->expected, "+", 1);
        append(&self->expected, self->left.data, self->left.size);
        append(&self->expected, term, size);
        append(&self->expected, " ", 1);
    }
    self->left.size = self->token.size = self->gaps = 0;
    append(&self->left, term, pairs && run_goes_on ? size : 0);
    self->paired = false;
}

/* Whether the token and the letter compose to one Hangul syllable. */
static bool completes_syllable(const splitter *self, int32_t point)
{
    if (!self->paired || point < 0x1100 || point >= 0x1200)
        return false;
    pdx_buffer both = {0};
    append(&both, self->token.data, self->token.size);
    append_point(&both, point);
    map_text(&both, UTF8PROC_COMPOSE);
    bool one = both.size == 3;
    pdx_buffer_free(&both);
    return one;
}

static void split_at(splitter *self, int32_t point)
{
    bool paired = self->v2 && is_paired(point);
    if ((point == 0x200B && self->paired) || (point == 0x307 && self->after_i))
        return;
    if (self->token.size > 0 && !is_mark(point) && !completes_syllable(self, point) &&
        (self->alone || !is_letter(point) || is_ideograph(point) || paired))
        finish_token(self, paired);
    self->gaps += self->v2 && point == 0x1F;
    if (is_letter(point)) {
        self->alone = is_ideograph(point) || paired;
        self->paired = paired;
        self->after_i = self->v2 && (point == 'i' || point == 'I');
    }
    if (is_letter(point) || (is_mark(point) && self->token.size > 0))
        append_point(&self->token, point);
}

static void check_version(const pdx_buffer *text, uint32_t version)
{
    pdx_buffer normal = {0};
    splitter self = {.v2 = version == 2};
    prepare(text, self.v2, &normal);
    for (size_t at = 0; at < normal.size;)
        split_at(&self, take_point(&normal, &at));
    append(&self.expected, "", 1);
    const char *found = terms_of(version, text->data, text->size);
    if (strcmp(found, (char *)self.expected.data) != 0)
        cr_assert_fail("'%s' gave '%s' in version %u, not '%s'", text->data, found, version,
                       self.expected.data);
    pdx_buffer_free(&normal);
    pdx_buffer_free(&self.token);
    pdx_buffer_free(&self.left);
    pdx_buffer_free(&self.expected);
}

static void check_against_oracle(pdx_buffer *text)
{
    append(text, "", 1);
    text->size--;
    check_version(text, 1);
    check_version(text, 2);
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
