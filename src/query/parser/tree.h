/* Makes the nodes of a query's tree, and keeps its limits. A function that returns a clause gives
 * NULL on failure. */
#ifndef PDX_QUERY_PARSER_TREE_H
#define PDX_QUERY_PARSER_TREE_H

#include "query/query.h"

/* A clause for a term of the query's table, which joins the query's list. `term` may be NULL. */
pdx_clause *pdx_clause_of_entry(pdx_query *query, pdx_query_term *term);
/* For a prefix that stays one clause. It is spelt as that entry of the query's table. */
pdx_clause *pdx_clause_of_wide_prefix(pdx_query *query, const pdx_query_term *prefix);

/* Puts `child`, unless NULL, in a group, which is made if *group is NULL. */
void pdx_clause_add(pdx_query *query, pdx_clause **group, pdx_clause *child, pdx_occur occur);
/* The same, but if the group has an equal child, that may take this one's weights in its place. So
 * a word that is said a thousand times costs one clause. */
void pdx_clause_merge(pdx_query *query, pdx_clause **group, pdx_clause *child, pdx_occur occur);
/* As pdx_clause_add, for a group of the forms of one word, any of which may match. */
void pdx_clause_add_form(pdx_query *query, pdx_clause **forms, pdx_clause *form);
/* A group's only child, if that is all the group means; or else the group. */
pdx_clause *pdx_clause_simplify(pdx_clause *group);
/* Multiplies the weights of its terms. */
void pdx_clause_scale(pdx_clause *clause, double factor);

#endif
