/* The plain way through an analyzer, which queries take: one token at a time from the scanner, and
 * each through the filter. */
#include "analysis/analyzer.h"

#include "analysis/scanner.h"
#include "analysis/token_filter.h"
#include "base/memory.h"

struct pdx_tokenizer {
    pdx_token_filter filter;
    bool stem; /* whether the tokens of the current text are stemmed */
    pdx_scanner scanner;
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
    pdx_scanner_reset(&tokenizer->scanner, tokenizer->filter.kind);
    pdx_scanner_feed(&tokenizer->scanner, text, false);
}

bool pdx_tokenizer_next(pdx_tokenizer *tokenizer, pdx_token *token, pdx_error *err)
{
    if (pdx_scanner_next(&tokenizer->scanner, token))
        return pdx_filter_apply(&tokenizer->filter, token, tokenizer->stem, err);
    *token = (pdx_token){0};
    return true;
}
