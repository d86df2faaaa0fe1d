/* What the ways of ranking a segment share. They differ in where candidates come from: from one
 * list (rank_lead.c), from several (rank_windows.c) or from the query's matcher (rank_matches.c).
 *
 * The invariant of them all: a document is passed over only if a bound on its score is below a
 * score that k other documents reach. So the outcome is that of scoring every match. */
#ifndef PDX_QUERY_RANK_RANKER_H
#define PDX_QUERY_RANK_RANKER_H

#include "query/rank/best/top.h"
#include "query/rank/candidates.h"

typedef struct pdx_ranker {
    pdx_segment_context *ctx;
    pdx_top *top;
    pdx_scorings scorings;
    /* The terms that score: first the `required` ones, which every match has, and then the others.
     * Each part begins with its shortest list. */
    pdx_scorer **scorers;
    size_t count, required;
    size_t finished;     /* documents that have one of the first so many terms have been ranked */
    pdx_matcher *filter; /* what a candidate must match besides, or NULL */
    pdx_candidates *batch;
    bool filtered; /* the batch has passed the filter already */
} pdx_ranker;

/* The score that a document needs. */
static inline pdx_score pdx_ranker_needed(const pdx_ranker *run)
{
    return run->ctx->query->options->exhaustive ? 0 : run->top->threshold;
}

static inline bool pdx_ranker_failed(const pdx_ranker *run)
{
    return pdx_failed(run->ctx->query->err);
}

static inline pdx_score pdx_sum_limits(pdx_scorer *const *scorers, size_t count)
{
    pdx_score sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += scorers[i]->limit;
    return sum;
}

/* Completes the batch's scores with these terms, whose `limit` is set. It offers the candidates
 * that are left to the top, if they match and are new, and empties the batch. */
void pdx_ranker_finish_batch(pdx_ranker *run, pdx_scorer *const *optional, size_t count);

/* Ranks the documents that have scorers[finished], and all required terms. */
void pdx_rank_by_lead(pdx_ranker *run);
/* Ranks the documents that have any term from scorers[finished] on. None is required. */
void pdx_rank_by_windows(pdx_ranker *run);
/* Ranks the documents that a matcher gives. */
void pdx_rank_matches(pdx_ranker *run, pdx_matcher *matcher);

#endif
