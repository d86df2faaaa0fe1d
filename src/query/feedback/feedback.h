/* Pseudo-relevance feedback: the best documents of a query lend it their terms. */
#ifndef PDX_QUERY_FEEDBACK_FEEDBACK_H
#define PDX_QUERY_FEEDBACK_FEEDBACK_H

#include "query/query.h"

/* Ranks the whole index for a query whose terms have been looked up. Then it adds terms to the
 * query, looks those up, and changes the weights, so that it is ready to be ranked again. */
bool pdx_query_expand(pdx_query *query);

#endif
