/* Turns the best hits into the lines of a run.
 *
 * As in Anserini, the cut to k comes first, then the spreading of ties, and the query's own
 * document is dropped last. A part of a search does only the first, because the other two need the
 * hits of all parts. */
#include "query/rank/ranking.h"

#include "query/rank/best/spread.h"
#include "query/rank/rank.h"
#include "query/rank/weights.h"

typedef struct run {
    pdx_query *query;
    pdx_match_fn *match; /* NULL if the hits are only counted */
    void *context;       /* its first argument */
    bool spreads;        /* scores are given as Anserini prints them */
    bool skips;          /* the query's own document is left out */
    pdx_spread spread;
} run;

static bool give(void *context, pdx_hit hit, pdx_bytes name)
{
    run *self = context;
    pdx_query *query = self->query;
    uint64_t document =
        query->index->segments.at[hit.place >> 32].first_document + (uint32_t)hit.place;
    double score = pdx_hit_score(hit) / query->score_unit;
    if (self->spreads)
        score = pdx_spread_next(&self->spread, score);
    if (self->skips && name.size == query->id.size && pdx_term_order(name, query->id) == 0)
        return true;
    query->hits++;
    return self->match == NULL || self->match(self->context, name, document, score, query->err);
}

void pdx_rank_with(pdx_query *query, pdx_segment_ranker *rank, pdx_match_fn *match, void *context)
{
    const pdx_query_options *options = query->options;
    run self = {query, match, context,
                .spreads = options->scoring == PDX_SCORING_ANSERINI && !options->partial,
                .skips = options->skip_own_id && !options->partial};
    pdx_give_best(query, &(pdx_best_request){
                             rank, options->from_segment, options->until_segment, options->top,
                             .use = match == NULL && !self.skips ? PDX_USES_COUNT : PDX_USES_NAMES,
                             .each = give, .context = &self,
                             .reads_text = options->snippets && match != NULL});
}

void pdx_query_rank(pdx_query *query, pdx_match_fn *match, void *context)
{
    if (pdx_weigh_terms(query))
        pdx_rank_with(query, pdx_rank_segment, match, context);
}
