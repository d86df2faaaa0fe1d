/* The scores that a query's wide prefixes give: those with too many terms for each to have a
 * scorer. They are the same as if every term that starts with the prefix had been written out. */
#ifndef PDX_QUERY_RANK_PREFIX_SCORES_H
#define PDX_QUERY_RANK_PREFIX_SCORES_H

#include "query/rank/candidates.h"

typedef struct pdx_prefix_scores pdx_prefix_scores;

/* NULL if no wide prefix of the query scores, and on failure. The segment context owns it. */
pdx_prefix_scores *pdx_prefix_scores_open(pdx_scorings *scorings);
/* Batches come in order, and each lies within PDX_MAX_CANDIDATES consecutive documents. */
void pdx_prefix_scores_add(pdx_prefix_scores *self, pdx_candidates *batch);

#endif
