/* Answers a ranked query over all its segments. */
#ifndef PDX_QUERY_RANK_RANKING_H
#define PDX_QUERY_RANK_RANKING_H

#include "query/match_fn.h"
#include "query/query.h"

/* Gives the best matches to `match`, unless that is NULL, and counts them in `hits`. Of several
 * documents with one name only the best is given. The query's terms have been looked up. */
void pdx_query_rank(pdx_query *query, pdx_match_fn *match, void *context);

#endif
