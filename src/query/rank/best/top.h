/* The best documents so far: those with the highest scores and, among equal scores, the earliest.
 * Under Anserini's scoring, scores are first rounded to single precision, and among equal ones the
 * least name is the best. */
#ifndef PDX_QUERY_RANK_BEST_TOP_H
#define PDX_QUERY_RANK_BEST_TOP_H

#include "query/query.h"
#include "query/rank/best/hits.h"

typedef struct pdx_top {
    pdx_query *query; /* its arena holds the hits, and it reads the names of those that tie */
    bool anserini;    /* the query's scoring is Anserini's */
    pdx_hit *hits;    /* in no order until pdx_top_finish */
    size_t count, room;
    size_t wanted;       /* the k of top-k */
    size_t refresh_at;   /* the count at which a newer threshold is worth its cost */
    pdx_score threshold; /* a document that scores less is worse than `wanted` others */
    /* To go on with a ranking: the last hit already given, and how many have been. Else zero. */
    pdx_hit after;
    uint64_t given;
} pdx_top;

bool pdx_top_open(pdx_top *top, pdx_query *query, size_t wanted);
/* Tells that `given` + `wanted` live documents score at least this. */
void pdx_top_raise(pdx_top *top, pdx_score score);
/* Drops hits that are worse than `wanted` others, and raises the threshold. It may read names. */
void pdx_top_trim(pdx_top *top);
/* Leaves the `wanted` best hits, or all if there are fewer, the best first. */
void pdx_top_finish(pdx_top *top);

/* Documents may come in any order, but each only once. */
static inline void pdx_top_offer(pdx_top *top, pdx_score score, uint32_t segment, uint32_t doc)
{
    pdx_hit hit = pdx_hit_of(top->anserini ? (float)score : score, segment, doc);
    top->hits[top->count] = hit;
    top->count += top->anserini ? hit.key >= top->after.key &&
                                      (hit.key != top->after.key || hit.place != top->after.place)
                                : pdx_hit_precedes(top->after, hit);
    if (top->count == top->room)
        pdx_top_trim(top);
}

/* Trims if enough hits have come since the last time. */
static inline void pdx_top_refresh(pdx_top *top)
{
    if (top->count >= top->refresh_at)
        pdx_top_trim(top);
}

#endif
