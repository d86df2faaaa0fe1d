/* The clauses of terms that a query gives as they are stored, so that the analyzer does not see
 * them. Each function that returns a clause gives NULL on failure. */
#ifndef PDX_QUERY_PARSER_STORED_TERMS_H
#define PDX_QUERY_PARSER_STORED_TERMS_H

#include "query/query.h"

/* Whether the text of the query is such terms. On an index of impacts it always is. */
bool pdx_is_pretokenized(const pdx_query *query);
/* In an index with fields, a term that does not start with `NAME:` may stand in any. */
pdx_clause *pdx_clause_of_stored(pdx_query *query, pdx_bytes term);
/* For a piece of the query's text. If that is pretokenized, it may have the escapes that
 * `pairdex terms` prints. */
pdx_clause *pdx_clause_of_piece(pdx_query *query, pdx_bytes piece);
/* Whether the whole text is one stored term with a space in it, as only an import can have. */
bool pdx_is_spaced_term(pdx_query *query, pdx_bytes text);

#endif
