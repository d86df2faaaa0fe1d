/* Answers a ranked query over all its segments. */
#ifndef PDX_QUERY_RANK_RANKING_H
#define PDX_QUERY_RANK_RANKING_H

#include "query/match_fn.h"
#include "query/rank/best/best.h"

/* Gives the best matches under BM25 to `match`, unless that is NULL, and counts them in `hits`. The
 * query's terms have been looked up. */
void pdx_query_rank(pdx_query *query, pdx_match_fn *match, void *context);
/* The same with the scores that `rank` gives, in the query's `score_unit`. */
void pdx_rank_with(pdx_query *query, pdx_segment_ranker *rank, pdx_match_fn *match, void *context);

#endif
