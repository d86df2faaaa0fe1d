/* Checks the options of a search against its index, and fills in their defaults. */
#ifndef PDX_API_SEARCH_OPTIONS_H
#define PDX_API_SEARCH_OPTIONS_H

#include "api/common.h"
#include "query/query.h"

/* `options` may come to point at `field_weights`. */
bool pdx_api_query_options(const pairdex_search_options *given, const pdx_index *index,
                           pdx_query_options *options, double field_weights[PDX_MAX_FIELDS],
                           pdx_error *err);

#endif
