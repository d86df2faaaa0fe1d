/* Applies an analyzer's accent folding, stop words and stemming to single tokens, in one thread. */
#ifndef PDX_ANALYSIS_FILTERS_TOKEN_FILTER_H
#define PDX_ANALYSIS_FILTERS_TOKEN_FILTER_H

#include "analysis/analyzer.h"
#include "analysis/filters/stem.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_token_filter {
    const pdx_analyzer_kind *kind;
    bool fold_accents;
    const pdx_stop_set *stops;        /* NULL if the analyzer has no stop words */
    bool porter;                      /* it stems with porter.h */
    pdx_stemmer *stemmer;             /* NULL unless it stems with Snowball */
    uint8_t room[PDX_MAX_TERM_BYTES]; /* for a term that differs from its token */
} pdx_token_filter;

bool pdx_filter_open(pdx_token_filter *filter, const pdx_analyzer *analyzer, pdx_error *err);
void pdx_filter_close(pdx_token_filter *filter);
/* Whether the analyzer's filter leaves every token as it is. */
bool pdx_filter_is_empty(const pdx_analyzer *analyzer);
/* Sets token->stop, and may replace token->term by bytes that are valid until the next call. */
bool pdx_filter_apply(pdx_token_filter *filter, pdx_token *token, bool stem, pdx_error *err);

#endif
