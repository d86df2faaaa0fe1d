/* Queries that are stored terms with weights, and so need neither the language nor the analyzer. */
#ifndef PDX_QUERY_PARSER_WEIGHTED_H
#define PDX_QUERY_PARSER_WEIGHTED_H

#include "query/query.h"

/* The tree of the query's vector: any of its terms, or all if the caller asked for AND. NULL if it
 * has no term of some weight, and on failure. */
pdx_clause *pdx_clause_of_vector(pdx_query *query);
/* For a query that has a root: adds these terms as optional ones, and looks them up. What it
 * requires and excludes still holds. The weights of a repeated term add up, and a term of weight 0
 * is left out. */
bool pdx_query_extend(pdx_query *query, const pdx_query_component *terms, size_t count);

#endif
