/* The terms' weights in BM25, from the live documents of the whole index. */
#ifndef PDX_QUERY_RANK_WEIGHTS_H
#define PDX_QUERY_RANK_WEIGHTS_H

#include "query/query.h"

/* For a term whose `infos` are set. */
double pdx_term_idf(pdx_query *query, const pdx_query_term *term);
/* Sets the weight of each term: its idf, times how often it scores, in the query's `score_unit`.
 * That unit is 2^40, or less if sums of the weights would otherwise be too large to be exact. */
bool pdx_weigh_terms(pdx_query *query);

#endif
