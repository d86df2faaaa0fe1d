/* Fuzzes the analyzer. The input after its first byte is read as a stored analyzer, and then as
 * text. The lexicon, which builds use, must find the same terms in that text as the plain
 * tokenizer, wherever the text is cut into two pieces. The first byte chooses the cut, and a
 * second analyzer to check. */
#include <stdlib.h>

#include "analysis/kinds.h"
#include "analysis/lexicon.h"
#include "base/memory.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void check_token(pdx_tokenizer *tokenizer, const pdx_lexicon *lexicon, size_t number,
                        uint32_t position)
{
    pdx_error err = {0};
    pdx_token token;
    require(pdx_tokenizer_next(tokenizer, &token, &err) && token.term.data != NULL);
    require(token.term.size > 0 && token.term.size <= PDX_MAX_TERM_BYTES &&
            token.from < token.until);
    require(token.position == position);
    require(token.stop == (number == PDX_STOP_NUMBER));
    require(token.stop || pdx_term_order(token.term, pdx_lexicon_term(lexicon, number)) == 0);
}

/* Returns the first position that is free after the piece. */
static uint32_t check_piece(pdx_tokenizer *tokenizer, pdx_lexicon *lexicon, pdx_lexicon_text piece)
{
    pdx_error err = {0};
    pdx_token_step step = {.last = false};
    uint32_t positions[PDX_STEP_TOKENS];
    pdx_lexicon_start(lexicon, &piece);
    while (!step.last) {
        if (pdx_lexicon_full(lexicon))
            pdx_lexicon_clear(lexicon);
        require(pdx_lexicon_step(lexicon, &step, positions, &err));
        for (size_t i = 0; i < step.count; i++)
            check_token(tokenizer, lexicon, step.numbers[i], positions[i]);
    }
    return step.next_position;
}

static void check_text(const pdx_analyzer *analyzer, pdx_bytes text, size_t cut)
{
    pdx_error err = {0};
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(analyzer, &err);
    pdx_lexicon *lexicon = pdx_lexicon_create(analyzer, PDX_LEAST_LEXICON_TERMS, &err);
    uint8_t *padded = pdx_alloc(text.size + 32, &err);
    require(!pdx_failed(&err));
    memcpy(padded, text.data, text.size);
    while (cut > 0 && (padded[cut] & 0xC0) == 0x80)
        cut--;
    pdx_scanner at_cut;
    pdx_scanner_reset(&at_cut, pdx_analyzer_kind_of(analyzer));
    pdx_scanner_skip(&at_cut, (pdx_bytes){padded, cut});
    pdx_tokenizer_start(tokenizer, text, true);
    uint32_t position =
        check_piece(tokenizer, lexicon, (pdx_lexicon_text){{padded, cut}, NULL, true, 0});
    check_piece(tokenizer, lexicon,
                (pdx_lexicon_text){{padded + cut, text.size - cut}, &at_cut, false, position});
    pdx_token token;
    require(pdx_tokenizer_next(tokenizer, &token, &err) && token.term.data == NULL);
    pdx_free(padded);
    pdx_lexicon_free(lexicon);
    pdx_tokenizer_free(tokenizer);
}

/* The low two bits choose the kind, and the next whether it folds accents and stems by Snowball. */
static pdx_analyzer *choose_analyzer(uint8_t choice)
{
    static const char *const names[] = {"standard", "anserini", "code", "whitespace"};
    pdx_error err = {0};
    pdx_analyzer_settings settings = {.language = choice & 4 ? "english" : NULL,
                                      .fold_accents = choice & 4};
    pdx_analyzer *analyzer =
        pdx_analyzer_with_kind(pdx_analyzer_kind_find(names[choice & 3], 1), &settings, NULL, &err);
    require(analyzer != NULL);
    return analyzer;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    pdx_error err = {0};
    pdx_scan scan = pdx_scan_of(data + 1, size - 1);
    pdx_analyzer *analyzer = pdx_analyzer_read(&scan, &err);
    require(analyzer != NULL || scan.bad || pdx_failed(&err));
    pdx_bytes text = {data + 1, size - 1};
    size_t cut = text.size * data[0] / 255;
    check_text(analyzer, text, cut);
    pdx_analyzer_free(analyzer);
    analyzer = choose_analyzer(data[0]);
    check_text(analyzer, text, cut);
    pdx_analyzer_free(analyzer);
    return 0;
}
