/* Reads the names of ranked hits. */
#ifndef PDX_QUERY_RANK_BEST_RANKED_IDS_H
#define PDX_QUERY_RANK_BEST_RANKED_IDS_H

#include "query/query.h"
#include "query/rank/best/hits.h"

/* The name is valid during the call. Returns false to stop. */
typedef bool pdx_named_hit_fn(void *context, pdx_hit hit, pdx_bytes name);

/* Calls `each` for the hits in their order. */
void pdx_name_hits(pdx_query *query, const pdx_hit *hits, size_t count, pdx_named_hit_fn *each,
                   void *context);
/* Hints that the stored text of the first few hits will be read soon. */
void pdx_hint_texts(pdx_query *query, const pdx_hit *hits, size_t count);

#endif
