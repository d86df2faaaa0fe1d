/* Gives a ranked query's hits, best first, with their ids. */
#ifndef PDX_QUERY_RANK_RANKED_IDS_H
#define PDX_QUERY_RANK_RANKED_IDS_H

#include "query/match_fn.h"
#include "query/rank/top.h"

void pdx_give_ranked(pdx_query *query, pdx_top *top, pdx_match_fn *match, void *context);

#endif
