/* The plain way through an analyzer, which queries take: one token at a time from the scanner, and
 * each through the filter. */
#include "analysis/analyzer.h"

#include "analysis/filters/token_filter.h"
#include "analysis/scanner.h"
#include "base/memory.h"

struct pdx_tokenizer {
    pdx_token_filter filter;
    bool stem; /* whether the tokens of the current text are stemmed */
    pdx_scanner scanner;
    size_t word_size; /* if the next token is a word's first part, the size of that word's term */
    uint8_t word[PDX_MAX_TERM_BYTES]; /* that term */
};

pdx_tokenizer *pdx_tokenizer_create(const pdx_analyzer *analyzer, pdx_error *err)
{
    pdx_tokenizer *tokenizer = pdx_alloc(sizeof *tokenizer, err);
    if (tokenizer != NULL && pdx_filter_open(&tokenizer->filter, analyzer, err))
        return tokenizer;
    pdx_tokenizer_free(tokenizer);
    return NULL;
}

void pdx_tokenizer_free(pdx_tokenizer *tokenizer)
{
    if (tokenizer != NULL)
        pdx_filter_close(&tokenizer->filter);
    pdx_free(tokenizer);
}

void pdx_tokenizer_start(pdx_tokenizer *tokenizer, pdx_bytes text, bool stem)
{
    tokenizer->stem = stem;
    tokenizer->word_size = 0;
    pdx_scanner_reset(&tokenizer->scanner, tokenizer->filter.kind);
    pdx_scanner_feed(&tokenizer->scanner, text, false);
}

/* A term stands only once at a position, but stemming may make one term of a word and its first
 * part, as of `testS`. The part then counts as a stop word. */
static void stop_repeated_part(pdx_tokenizer *tokenizer, pdx_token *token)
{
    if (pdx_term_order((pdx_bytes){tokenizer->word, tokenizer->word_size}, token->term) == 0)
        token->stop = true;
    tokenizer->word_size = token->has_parts && !token->stop ? token->term.size : 0;
    memcpy(tokenizer->word, token->term.data, tokenizer->word_size);
}

bool pdx_tokenizer_next(pdx_tokenizer *tokenizer, pdx_token *token, pdx_error *err)
{
    if (!pdx_scanner_next(&tokenizer->scanner, token)) {
        *token = (pdx_token){0};
        return true;
    }
    if (!pdx_filter_apply(&tokenizer->filter, token, tokenizer->stem, err))
        return false;
    if (token->has_parts || token->part)
        stop_repeated_part(tokenizer, token);
    return true;
}
