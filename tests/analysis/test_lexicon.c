/* A build's way through an analyzer, with its fast path, its cache and its cuts, against the plain
 * tokenizer. The texts are dense in the characters that the analyzers treat specially. */
#include <stdlib.h>

#include "analysis/lexicon.h"
#include "support/occurrences.h"
#include "terms.h"

typedef struct comparison {
    test_random random;
    pdx_tokenizer *tokenizer;
    pdx_lexicon *lexicon;
    pdx_buffer text;
    size_t tokens; /* how many were compared */
} comparison;

static void make_text(comparison *self)
{
    static const char *const pieces[] = {
        "a", "s", "B", "S", "7", "_", " ", " ", ".", "'", ",", ":", ";", "+", "++", "#", "*", "'s",
        "ing", "the", "y", "\037", "\033[1m", "\177",
        /* not ASCII */
        "é", "É", "\u0301", "’", "א", "\"", "字", "ก", "한", "❤", "🇫", "\u200D", "\uFE0F", "\u20E3",
        "\u00AD", "½", "ﬁ", "\u00A0", "\U00010400"};
    enum { ASCII_PIECES = 24 };
    test_random *random = &self->random;
    const char *chosen[8];
    size_t ascii = 4 + test_random_below(random, 5);
    for (size_t i = 0; i < PDX_COUNT_OF(chosen); i++)
        chosen[i] =
            pieces[test_random_below(random, i < ascii ? ASCII_PIECES : PDX_COUNT_OF(pieces))];
    self->text.size = 0;
    for (size_t size = 1 + test_random_below(random, 8U << test_random_below(random, 10));
         self->text.size < size;)
        test_repeat(&self->text, chosen[test_random_below(random, PDX_COUNT_OF(chosen))],
                    test_random_below(random, 3) == 0 ? test_random_repeats(random) : 1);
    /* What follows the text must not matter. */
    test_repeat(&self->text, test_random_below(random, 2) ? "a" : "7", 32);
    self->text.size -= 32;
}

static bool is_next_token(comparison *self, uint16_t number, uint32_t position)
{
    pdx_error err = {0};
    pdx_token token;
    self->tokens++;
    return pdx_tokenizer_next(self->tokenizer, &token, &err) && token.term.data != NULL &&
           token.from < token.until && token.until <= self->text.size &&
           token.position == position && token.stop == (number == PDX_STOP_NUMBER) &&
           (token.stop || pdx_term_order(token.term, pdx_lexicon_term(self->lexicon, number)) == 0);
}

/* Advances the piece's position. */
static bool piece_agrees(comparison *self, pdx_lexicon_text *piece)
{
    pdx_error err = {0};
    pdx_token_step step = {.last = false};
    uint32_t positions[PDX_STEP_TOKENS];
    bool agrees = true;
    pdx_lexicon_start(self->lexicon, piece);
    while (agrees && !step.last) {
        if (pdx_lexicon_full(self->lexicon) || test_random_below(&self->random, 8) == 0)
            pdx_lexicon_clear(self->lexicon);
        agrees = pdx_lexicon_step(self->lexicon, &step, positions, &err);
        for (size_t i = 0; agrees && i < step.count; i++)
            agrees = is_next_token(self, step.numbers[i], positions[i]);
    }
    piece->position = step.next_position;
    return agrees;
}

static bool text_agrees(comparison *self, const pdx_analyzer_kind *kind)
{
    pdx_bytes rest = {self->text.data, self->text.size};
    uint32_t longest = 4U << test_random_below(&self->random, 14);
    pdx_lexicon_text piece = {.open_end = true};
    pdx_scanner at_cut;
    pdx_scanner_reset(&at_cut, kind);
    pdx_tokenizer_start(self->tokenizer, rest, true);
    for (; piece.open_end; piece.before = &at_cut) {
        size_t size = test_random_below(&self->random, longest);
        piece.open_end = size <= rest.size;
        for (size = PDX_MIN(size, rest.size); (rest.data[size] & 0xC0) == 0x80;)
            size++;
        piece.text = (pdx_bytes){rest.data, size};
        rest = (pdx_bytes){rest.data + size, rest.size - size};
        if (!piece_agrees(self, &piece))
            return false;
        pdx_scanner_skip(&at_cut, piece.text);
    }
    pdx_error err = {0};
    pdx_token token;
    return pdx_tokenizer_next(self->tokenizer, &token, &err) && token.term.data == NULL;
}

static void compare(pdx_analyzer_settings settings, int texts)
{
    pdx_error err = {0};
    pdx_analyzer *analyzer = test_analyzer(settings);
    comparison self = {{(uint64_t)texts},
                       pdx_tokenizer_create(analyzer, &err),
                       .lexicon = pdx_lexicon_create(analyzer, PDX_LEAST_LEXICON_TERMS, &err)};
    test_ok(!pdx_failed(&err), &err);
    for (int i = 0; i < texts; i++) {
        make_text(&self);
        if (!text_agrees(&self, pdx_analyzer_kind_of(analyzer)))
            cr_assert_fail("%s, text %d: %.*s", settings.name, i, (int)self.text.size,
                           (const char *)self.text.data);
    }
    cr_assert_gt(self.tokens, 10U * (size_t)texts);
    pdx_buffer_free(&self.text);
    pdx_lexicon_free(self.lexicon);
    pdx_tokenizer_free(self.tokenizer);
    pdx_analyzer_free(analyzer);
}

static void compare_each_kind(int texts)
{
    static const char *const names[] = {"standard", "anserini", "code", "whitespace"};
    for (size_t i = 0; i < PDX_COUNT_OF(names); i++) {
        compare((pdx_analyzer_settings){.name = names[i]}, texts);
        compare((pdx_analyzer_settings){names[i], "english", "english", true}, texts / 4);
    }
}

Test(lexicon, agrees_with_the_tokenizer)
{
    compare_each_kind(1200);
}

Test(lexicon, agrees_without_avx2)
{
    cr_assert_eq(setenv("PAIRDEX_PORTABLE", "1", 1), 0);
    compare_each_kind(400);
}
