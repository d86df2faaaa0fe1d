/* A query's terms, each once, found by their bytes. */
#ifndef PDX_QUERY_PARSER_TERM_TABLE_H
#define PDX_QUERY_PARSER_TERM_TABLE_H

#include "query/query.h"

/* The entry of a term as it is stored, or NULL if the query has none. */
pdx_query_term *pdx_known_term(const pdx_query *query, pdx_bytes stored);
/* The same, but a missing entry is made. NULL on failure. */
pdx_query_term *pdx_intern_stored(pdx_query *query, pdx_bytes stored, uint32_t field);
/* The same for a term of any length, and without the name of its field. */
pdx_query_term *pdx_intern_term(pdx_query *query, pdx_bytes term, uint32_t field);

#endif
