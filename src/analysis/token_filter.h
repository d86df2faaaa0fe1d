/* Applies an analyzer's stop words and stemming to single tokens, in one thread. */
#ifndef PDX_ANALYSIS_TOKEN_FILTER_H
#define PDX_ANALYSIS_TOKEN_FILTER_H

#include "analysis/analyzer.h"
#include "analysis/stem.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_token_filter {
    const pdx_analyzer_kind *kind;
    const pdx_stop_set *stops;        /* NULL if the analyzer has no stop words */
    pdx_stemmer *stemmer;             /* NULL if the analyzer has no language */
    uint8_t room[PDX_MAX_TERM_BYTES]; /* for a term that the kind's own filter writes */
} pdx_token_filter;

bool pdx_filter_open(pdx_token_filter *filter, const pdx_analyzer *analyzer, pdx_error *err);
void pdx_filter_close(pdx_token_filter *filter);
/* Whether it leaves every token as it is. */
bool pdx_filter_is_empty(const pdx_token_filter *filter);
/* Sets token->stop, and may replace token->term by bytes that are valid until the next call. */
bool pdx_filter_apply(pdx_token_filter *filter, pdx_token *token, bool stem, pdx_error *err);

#endif
