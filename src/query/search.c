/* Runs one query: parses it, looks up its terms, and then matches or ranks segment by segment. */
#include "query/search.h"

#include "codec/docids/codec.h"
#include "query/feedback/feedback.h"
#include "query/impact/impact.h"
#include "query/match/hints.h"
#include "query/match/matches.h"
#include "query/parser/lookup.h"
#include "query/parser/parser.h"
#include "query/rank/ranking.h"
#include "query/snippet/snippet.h"

static const char *obstacle(pdx_intersect way, const pdx_coding *coding)
{
    if (way == PDX_INTERSECT_SKIP && !pdx_codec_of(coding->codec)->has_grammar)
        return "skip needs a grammar: build with --codec repair or --codec repair-fixed";
    if (way == PDX_INTERSECT_LOOKUP && coding->sampling != PDX_SAMPLING_B)
        return "lookup needs (b)-sampling: build with --sampling b:B";
    if (way > PDX_INTERSECT_SKIP && coding->sampling == PDX_SAMPLING_NONE)
        return "svs and by need samples: build with --sampling a:K or --sampling b:B";
    return NULL;
}

bool pdx_query_options_check(const pdx_index *index, const pdx_query_options *options,
                             pdx_error *err)
{
    if (options->top != 0 && index->manifest.settings.index_options == PDX_INDEX_DOCS)
        return pdx_fail(err, PDX_ERR_USAGE, "%s has no frequencies to rank by: build with --freqs",
                        index->path);
    if (options->feedback.enabled && options->top == 0)
        return pdx_fail(err, PDX_ERR_USAGE, "--rm3 needs --top");
    if (options->feedback.enabled && index->manifest.settings.impacts)
        return pdx_fail(err, PDX_ERR_USAGE, "%s is an index of impacts, and --rm3 needs BM25",
                        index->path);
    for (size_t i = 0; i < index->segments.count; i++) {
        const char *cause = obstacle(options->intersect, &index->segments.at[i].record.head.coding);
        if (cause != NULL)
            return pdx_fail(err, PDX_ERR_USAGE, "%s: --intersect %s", index->path, cause);
    }
    return true;
}

bool pdx_query_run(pdx_query *query, pdx_bytes text, bool literal, pdx_match_fn *match,
                   void *context)
{
    const pdx_query_options *options = query->options;
    if (!pdx_query_parse(query, text, literal) || query->root == NULL || !pdx_look_up_terms(query))
        return !pdx_failed(query->err);
    pdx_hint_query(query);
    if (options->feedback.enabled && !pdx_query_expand(query))
        return false;
    if (options->snippets && match != NULL && !pdx_highlighter_open(query))
        return false;
    if (options->top == 0)
        pdx_query_match(query, match, context);
    else if (query->index->manifest.settings.impacts)
        pdx_query_rank_impacts(query, match, context);
    else
        pdx_query_rank(query, match, context);
    return !pdx_failed(query->err);
}
