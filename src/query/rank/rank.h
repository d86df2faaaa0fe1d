/* Finds a segment's best documents by block-max MaxScore.
 *
 * The documents are taken in spans. In each, every term has a resident bound. The terms whose
 * bounds together cannot beat the worst document kept are not essential: candidates come from the
 * others' lists alone, and a non-essential list is fetched only for a candidate that its block's
 * bound could still lift. Where the query's operators allow fewer documents than the essential
 * lists hold, those documents are the candidates instead. */
#ifndef PDX_QUERY_RANK_RANK_H
#define PDX_QUERY_RANK_RANK_H

#include "query/match/segment_context.h"
#include "query/rank/top.h"

void pdx_rank_segment(pdx_segment_context *ctx, pdx_top *top);

#endif
