/* Starts a query's reads before it needs them. */
#ifndef PDX_QUERY_MATCH_HINTS_H
#define PDX_QUERY_MATCH_HINTS_H

#include "query/query.h"

/* Hints at the blocks that the query is likely to need in its segments, if the device is idle. The
 * terms have been looked up. */
void pdx_hint_query(pdx_query *query);

#endif
