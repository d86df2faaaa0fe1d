/* What a query's snippets should show: its words, prefixes and phrases that are not negated. Each
 * of them is one *aspect*, in whichever form or field it matches, and weighs by how rare it is. */
#ifndef PDX_QUERY_SNIPPET_WANTED_H
#define PDX_QUERY_SNIPPET_WANTED_H

#include "query/query.h"

/* A phrase or a wide prefix. */
typedef struct pdx_wanted_clause {
    const pdx_clause *clause;
    uint32_t aspect;
    struct pdx_wanted_clause *next;
} pdx_wanted_clause;

typedef struct pdx_aspect {
    double weight;  /* above 0 */
    uint64_t stamp; /* marks the passage that last counted it */
} pdx_aspect;

typedef struct pdx_wanted {
    pdx_aspect *aspects; /* by their numbers, which start at 1 */
    uint32_t aspect_count;
    /* By the terms' numbers: the aspect that a term is by itself, outside any phrase, or else 0. */
    uint32_t *aspect_of_term;
    pdx_wanted_clause *phrases, *prefixes;
    uint64_t stamps; /* how many have been handed out for pdx_aspect.stamp */
} pdx_wanted;

/* For a query whose terms have been looked up in all the segments. */
bool pdx_wanted_gather(pdx_wanted *wanted, pdx_query *query);

#endif
