/* Answers a Boolean query. */
#ifndef PDX_QUERY_MATCH_MATCHES_H
#define PDX_QUERY_MATCH_MATCHES_H

#include "query/match_fn.h"
#include "query/query.h"

/* Gives the matches to `match` in index order, or with NULL only counts them. The query has a root,
 * and has been through pdx_look_up_terms. */
void pdx_query_match(pdx_query *query, pdx_match_fn *match, void *context);

#endif
