/* Finds a segment's best documents under BM25, exactly, while reading as little as it can. */
#ifndef PDX_QUERY_RANK_RANK_H
#define PDX_QUERY_RANK_RANK_H

#include "query/match/segment_context.h"
#include "query/rank/best/top.h"

/* Offers to `top` every match of the segment that could belong there. The query's terms must
 * already have their weights. */
void pdx_rank_segment(pdx_segment_context *ctx, pdx_top *top);
/* Whether the clause matches just the documents that have any of its terms. */
bool pdx_clause_is_disjunction(const pdx_clause *clause);

#endif
