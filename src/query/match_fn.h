/* How a query hands over its matches. */
#ifndef PDX_QUERY_MATCH_FN_H
#define PDX_QUERY_MATCH_FN_H

#include "base/span.h"

/* `document` is its place in the index. The id is valid during the call. */
typedef bool pdx_match_fn(void *context, pdx_bytes id, uint64_t document, double score,
                          pdx_error *err);

#endif
