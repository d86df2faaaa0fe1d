/* The best documents so far. They are offered in index order, so a tie goes to the earlier one. */
#ifndef PDX_QUERY_RANK_TOP_H
#define PDX_QUERY_RANK_TOP_H

#include "query/query.h"

/* Scores are fixed-point, so that a sum does not depend on the order of its terms. */
typedef int64_t pdx_score;
#define PDX_SCORE_ONE 0x1p40

typedef struct pdx_hit {
    pdx_score score;
    uint32_t segment, doc;
} pdx_hit;

typedef struct pdx_top {
    pdx_hit *hits; /* a heap with the worst first, once it is full */
    size_t count, capacity;
    pdx_score threshold; /* what a document must exceed; it starts at -1 */
} pdx_top;

/* For a hit above the threshold. */
void pdx_top_add(pdx_top *top, pdx_hit hit);
/* Orders the hits from the best. */
void pdx_top_sort(pdx_top *top);

#endif
