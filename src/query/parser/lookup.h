/* A query's words in the vocabularies. Blocks of segments that another process searches are not
 * counted, so that the parts' counts add up to the whole's. */
#ifndef PDX_QUERY_PARSER_LOOKUP_H
#define PDX_QUERY_PARSER_LOOKUP_H

#include "query/query.h"

/* The query's word for this term, which may be of any length. NULL on failure. */
pdx_query_term *pdx_intern_term(pdx_query *query, pdx_bytes term);
bool pdx_is_stored_term(pdx_query *query, pdx_bytes term);
/* Gives the words that start with `prefix`, or more than PDX_MAX_EXPANSION for their number. */
size_t pdx_expand_prefix(pdx_query *query, pdx_bytes prefix, pdx_query_term **words);
/* Looks up the words of the parsed query, and counts how often each scores. */
bool pdx_look_up_terms(pdx_query *query);

static inline void pdx_count_blocks_of(pdx_query *query, size_t segment)
{
    query->fetch->counting =
        segment >= query->options->from_segment && segment < query->options->until_segment;
}

#endif
