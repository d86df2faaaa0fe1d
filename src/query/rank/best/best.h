/* The best documents of a query over a range of segments, in order and each name once. */
#ifndef PDX_QUERY_RANK_BEST_BEST_H
#define PDX_QUERY_RANK_BEST_BEST_H

#include "query/match/segment_context.h"
#include "query/rank/best/ranked_ids.h"
#include "query/rank/best/top.h"

/* Offers to `top` every live match of the segment that could belong there. */
typedef void pdx_segment_ranker(pdx_segment_context *ctx, pdx_top *top);

/* What the receiver of the hits looks at. It may get the rest wrong or empty, to save work. */
typedef enum pdx_hit_use { PDX_USES_COUNT, PDX_USES_HITS, PDX_USES_NAMES } pdx_hit_use;

typedef struct pdx_best_request {
    pdx_segment_ranker *rank;           /* scores the documents */
    size_t from_segment, until_segment; /* where to look */
    uint32_t wanted;                    /* the most hits to give */
    pdx_hit_use use;                    /* what `each` needs */
    pdx_named_hit_fn *each;             /* receives the hits, the best first */
    void *context;                      /* its first argument */
    bool reads_text;                    /* the hits' stored text will be read */
} pdx_best_request;

/* Of several documents with one name only the best is given. */
void pdx_give_best(pdx_query *query, const pdx_best_request *request);

#endif
