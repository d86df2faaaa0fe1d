/* The terms' weights in BM25, from the live documents of the whole index. */
#ifndef PDX_QUERY_RANK_WEIGHTS_H
#define PDX_QUERY_RANK_WEIGHTS_H

#include "query/query.h"

/* Sets the weight of each term that scores: its idf, times the times that it is given, in units
 * of PDX_SCORE_ONE. */
bool pdx_weigh_terms(pdx_query *query);

#endif
