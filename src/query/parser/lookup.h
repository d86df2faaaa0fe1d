/* A query's terms in the term dictionaries. Blocks of segments that another process searches are
 * not counted, so that the parts' counts add up to the whole's. */
#ifndef PDX_QUERY_PARSER_LOOKUP_H
#define PDX_QUERY_PARSER_LOOKUP_H

#include "query/query.h"

/* The query's entry for this term, which may be of any length. NULL on failure. */
pdx_query_term *pdx_intern_term(pdx_query *query, pdx_bytes term);
/* An absent term gives a list of length 0. */
bool pdx_find_term(pdx_query *query, size_t segment, pdx_bytes term, pdx_term_info *info);
/* Whether any segment has the term. False on failure too. */
bool pdx_is_stored_term(pdx_query *query, pdx_bytes term);
/* Gives the terms that start with `prefix`, and returns their number. If that is more than
 * PDX_MAX_EXPANSION, which `terms` has room for, none are given. */
size_t pdx_expand_prefix(pdx_query *query, pdx_bytes prefix, pdx_query_term **terms);
/* Looks up the terms of the parsed query, counts how often each scores, and marks those that every
 * match must have. */
bool pdx_look_up_terms(pdx_query *query);

/* Call this before reading from a segment, so that its blocks are counted or not. */
static inline void pdx_count_blocks_of(pdx_query *query, size_t segment)
{
    query->fetch->counting =
        segment >= query->options->from_segment && segment < query->options->until_segment;
}

#endif
