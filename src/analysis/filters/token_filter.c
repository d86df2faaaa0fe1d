/* Turns a token into a term, in this order: accent folding, stop words, stemming. Accents go first,
 * so that two spellings of a word cannot get different stems. A stop word is not stemmed. */
#include "analysis/filters/token_filter.h"

#include "analysis/anserini/porter.h"
#include "analysis/filters/accents.h"

bool pdx_filter_open(pdx_token_filter *filter, const pdx_analyzer *analyzer, pdx_error *err)
{
    const char *language = pdx_analyzer_language(analyzer);
    filter->kind = pdx_analyzer_kind_of(analyzer);
    filter->fold_accents = pdx_analyzer_folds_accents(analyzer);
    filter->stops = pdx_analyzer_stop_count(analyzer) > 0 ? pdx_analyzer_stops(analyzer) : NULL;
    filter->porter = language != NULL && filter->kind->english && strcmp(language, PDX_PORTER) == 0;
    bool snowball = language != NULL && !filter->porter;
    filter->stemmer = snowball ? pdx_stemmer_create(language, err) : NULL;
    return !snowball || filter->stemmer != NULL;
}

void pdx_filter_close(pdx_token_filter *filter)
{
    pdx_stemmer_free(filter->stemmer);
    *filter = (pdx_token_filter){0};
}

bool pdx_filter_is_empty(const pdx_analyzer *analyzer)
{
    return !pdx_analyzer_folds_accents(analyzer) && pdx_analyzer_stop_count(analyzer) == 0 &&
           pdx_analyzer_language(analyzer) == NULL && !pdx_analyzer_kind_of(analyzer)->english;
}

static bool stem_term(pdx_token_filter *filter, pdx_bytes *term, pdx_error *err)
{
    bool marked = filter->kind->english && pdx_porter_is_marked(*term);
    if (marked || (filter->porter && !pdx_term_is_shortened(*term))) {
        memmove(filter->room, term->data, term->size);
        *term = (pdx_bytes){filter->room, pdx_porter_stem(filter->room, term->size)};
    } else if (filter->stemmer != NULL) {
        if (!pdx_stem(filter->stemmer, term, err))
            return false;
        /* A stemmer may write accents of its own, as the Serbian one does for Cyrillic letters. */
        if (filter->fold_accents)
            *term = pdx_fold_accents(*term, filter->room);
    }
    return true;
}

bool pdx_filter_apply(pdx_token_filter *filter, pdx_token *token, bool stem, pdx_error *err)
{
    if (filter->fold_accents)
        token->term = pdx_fold_accents(token->term, filter->room);
    token->stop = filter->stops != NULL && pdx_stop_has(filter->stops, token->term);
    return token->stop || !stem || stem_term(filter, &token->term, err);
}
