/* Answers a ranked query on an index of impacts. A score is the dot product of the query's weights
 * and the document's, in the units of the input: the index's scale is divided out. */
#ifndef PDX_QUERY_IMPACT_IMPACT_H
#define PDX_QUERY_IMPACT_IMPACT_H

#include "query/match_fn.h"
#include "query/query.h"

/* As pdx_query_rank. */
void pdx_query_rank_impacts(pdx_query *query, pdx_match_fn *match, void *context);

#endif
