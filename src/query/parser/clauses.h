/* Makes the clauses for a piece of a query's text. Each function gives NULL if the text has no
 * token that counts, and on failure. */
#ifndef PDX_QUERY_PARSER_CLAUSES_H
#define PDX_QUERY_PARSER_CLAUSES_H

#include "query/parser/scope.h"

/* The term is taken as it is, without the analyzer, and may stand in any field of the scope. */
pdx_clause *pdx_clause_of_term(pdx_query *query, pdx_bytes term, pdx_scope scope);

/* How the terms of one lexeme of text are to be combined. */
typedef struct pdx_text_reading {
    pdx_scope scope; /* the fields in which each of its parts may match */
    pdx_occur occur; /* how each of its parts occurs in the clause */
    bool prefix;     /* its last token is a prefix */
    /* A compound, or a run of a script without spaces, is one part and must match as a whole.
     * Otherwise each term is a part. */
    bool whole_runs;
} pdx_text_reading;

pdx_clause *pdx_clause_of_text(pdx_query *query, pdx_bytes text, pdx_text_reading reading);
/* For quoted text, which must match within one field. Without positions in the index, its terms are
 * only all required. */
pdx_clause *pdx_clause_of_phrase(pdx_query *query, pdx_bytes text, uint32_t slop, pdx_scope scope);

#endif
