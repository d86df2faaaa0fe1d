/* Turns a token into a term, in this order: the user's stop words, the kind's own filter, and the
 * Snowball stemmer. A stop word skips the steps after the one that stopped it. */
#include "analysis/token_filter.h"

bool pdx_filter_open(pdx_token_filter *filter, const pdx_analyzer *analyzer, pdx_error *err)
{
    const char *language = pdx_analyzer_language(analyzer);
    filter->kind = pdx_analyzer_kind_of(analyzer);
    filter->stops = pdx_analyzer_stop_count(analyzer) > 0 ? pdx_analyzer_stops(analyzer) : NULL;
    filter->stemmer = language != NULL ? pdx_stemmer_create(language, err) : NULL;
    return language == NULL || filter->stemmer != NULL;
}

void pdx_filter_close(pdx_token_filter *filter)
{
    pdx_stemmer_free(filter->stemmer);
    *filter = (pdx_token_filter){0};
}

bool pdx_filter_is_empty(const pdx_token_filter *filter)
{
    return filter->stops == NULL && filter->kind->filter == NULL && filter->stemmer == NULL;
}

bool pdx_filter_apply(pdx_token_filter *filter, pdx_token *token, bool stem, pdx_error *err)
{
    token->stop = filter->stops != NULL && pdx_stop_has(filter->stops, token->term);
    if (!token->stop && filter->kind->filter != NULL)
        filter->kind->filter(token, stem, filter->room);
    if (token->stop || !stem || filter->stemmer == NULL)
        return true;
    return pdx_stem(filter->stemmer, &token->term, err);
}
