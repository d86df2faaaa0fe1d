/* Applies a rule's stop words and stemming to single words, in one thread. */
#ifndef PDX_ANALYSIS_TOKEN_FILTER_H
#define PDX_ANALYSIS_TOKEN_FILTER_H

#include "analysis/stem.h"
#include "analysis/stop.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_token_filter {
    const pdx_stop_set *stops; /* each is NULL if the rule has none */
    pdx_stemmer *stemmer;
} pdx_token_filter;

bool pdx_filter_open(pdx_token_filter *filter, const pdx_analyzer *rule, pdx_error *err);
void pdx_filter_close(pdx_token_filter *filter);
/* Sets word->stop, and may replace word->term by bytes that are valid until the next call. */
bool pdx_filter_apply(pdx_token_filter *filter, pdx_token *word, bool stem, pdx_error *err);

#endif
