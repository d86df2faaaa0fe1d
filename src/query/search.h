/* Answers one query over the segments of an index. */
#ifndef PDX_QUERY_SEARCH_H
#define PDX_QUERY_SEARCH_H

#include "query/match_fn.h"
#include "query/query.h"

/* Fails, naming the build option, unless the index can serve these options. */
bool pdx_query_options_check(const pdx_index *index, const pdx_query_options *options,
                             pdx_error *err);
/* Gives the matches to `match`, in index order or best first. With NULL they are only counted, and
 * no id is read. The text is valid UTF-8. */
bool pdx_query_run(pdx_query *query, pdx_bytes text, bool literal, pdx_match_fn *match,
                   void *context);

#endif
