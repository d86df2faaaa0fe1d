/* A score that enough documents are known to reach, found before ranking starts. Without it, every
 * list is essential until the rare terms' documents come up. */
#ifndef PDX_QUERY_RANK_INITIAL_THRESHOLD_H
#define PDX_QUERY_RANK_INITIAL_THRESHOLD_H

#include "query/rank/scorer.h"

/* Raises the threshold by scoring the best blocks of the weightiest terms alone. For a query that
 * every document with a scored term matches. */
void pdx_set_initial_threshold(pdx_scorer *const *scorers, size_t count, pdx_top *top);

#endif
