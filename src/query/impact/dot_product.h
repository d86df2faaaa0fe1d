/* Ranks one segment by the dot product. */
#ifndef PDX_QUERY_IMPACT_DOT_PRODUCT_H
#define PDX_QUERY_IMPACT_DOT_PRODUCT_H

#include "query/rank/best/best.h"

/* No score reaches this, so every sum is exact in a double. */
#define PDX_IMPACT_SCORE_LIMIT 0x1p52

/* A pdx_segment_ranker. Each term's `weight` is a whole number. */
void pdx_rank_dot_products(pdx_segment_context *ctx, pdx_top *top);

#endif
