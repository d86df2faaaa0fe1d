/* Orders hits of equal score by their names, as Anserini does. */
#ifndef PDX_QUERY_RANK_BEST_TIES_H
#define PDX_QUERY_RANK_BEST_TIES_H

#include "query/query.h"
#include "query/rank/best/hits.h"

/* Sorts each run of neighbours with one score by the bytes of their names, and equal names by
 * place. It reads only the names of such hits. After a failure, the runs are in some order. */
void pdx_order_ties(pdx_query *query, pdx_hit *hits, size_t count);

#endif
