/* Makes the clauses for a piece of a query's text. Each function gives NULL if the text has no
 * token that counts, and on failure. */
#ifndef PDX_QUERY_PARSER_CLAUSES_H
#define PDX_QUERY_PARSER_CLAUSES_H

#include "query/query.h"

/* Puts `child`, unless NULL, in a group, which is made if *group is NULL. */
void pdx_clause_add(pdx_query *query, pdx_clause **group, pdx_clause *child, pdx_occur occur);
/* A group's only child, if that is all the group means; or else the group. */
pdx_clause *pdx_clause_simplify(pdx_clause *group);

/* The term is taken as it is, without the analyzer. */
pdx_clause *pdx_clause_of_term(pdx_query *query, pdx_bytes term);
/* How the terms of one lexeme of text are to be combined. */
typedef struct pdx_text_reading {
    pdx_occur occur; /* how each of its parts occurs in the clause */
    bool prefix;     /* its last token is a prefix */
    /* A compound, or a run of a script without spaces, is one part and must match as a whole.
     * Otherwise each term is a part. */
    bool whole_runs;
} pdx_text_reading;

pdx_clause *pdx_clause_of_text(pdx_query *query, pdx_bytes text, pdx_text_reading reading);
/* For quoted text. Without positions in the index, its terms are only all required. */
pdx_clause *pdx_clause_of_phrase(pdx_query *query, pdx_bytes text);

#endif
