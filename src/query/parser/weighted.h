/* Queries that are stored terms with weights, and so need neither the language nor the analyzer. */
#ifndef PDX_QUERY_PARSER_WEIGHTED_H
#define PDX_QUERY_PARSER_WEIGHTED_H

#include "query/query.h"

/* Makes the query an OR of these terms, in place of whatever it was, and looks them up. The weights
 * of a repeated term add up, and a term of weight 0 is left out. The root is NULL if none remains.
 * The terms may lie in the query's arena, and be those of the query that they replace. */
bool pdx_query_replace(pdx_query *query, const pdx_query_component *terms, size_t count);

#endif
