/* The query language, which docs/queries.md describes. Only a limit makes a query fail. */
#ifndef PDX_QUERY_PARSER_PARSER_H
#define PDX_QUERY_PARSER_PARSER_H

#include "query/query.h"

/* Sets the query's root, terms and flags. The text is valid UTF-8; a query with a vector
 * ignores it. */
bool pdx_query_parse(pdx_query *query, pdx_bytes text, bool literal);

#endif
