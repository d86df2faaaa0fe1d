/* A query's terms in the term dictionaries. Blocks of segments that another process searches are
 * not counted, so that the parts' counts add up to the whole's. */
#ifndef PDX_QUERY_PARSER_LOOKUP_H
#define PDX_QUERY_PARSER_LOOKUP_H

#include "query/query.h"

/* An absent term gives a list of length 0. */
bool pdx_find_term(pdx_query *query, size_t segment, pdx_bytes term, pdx_term_info *info);
/* Whether any segment has the term. False on failure too. */
bool pdx_is_stored_term(pdx_query *query, pdx_bytes term);
/* Returns false to see no more terms. */
typedef bool pdx_prefixed_fn(void *context, pdx_bytes term, const pdx_term_info *info);
/* Visits the terms of one segment that start with `prefix`, until the query fails. */
void pdx_each_prefixed(pdx_query *query, size_t segment, pdx_bytes prefix, pdx_prefixed_fn *each,
                       void *context);
/* Gives the terms that start with `prefix`, and returns their number. It stops counting above
 * PDX_MAX_EXPANSION, which `terms` has room for. */
size_t pdx_expand_prefix(pdx_query *query, const pdx_query_term *prefix, pdx_query_term **terms);
/* Looks up the terms of the parsed query, counts how often each scores, and marks those that every
 * match must have. It has a root. After clauses were added, this may be called again. */
bool pdx_look_up_terms(pdx_query *query);
/* For a query that looks up late: finds its terms in one segment. */
bool pdx_look_up_in(pdx_query *query, size_t segment);

/* Scores and snippets go by how rare a term is in the whole index. */
static inline bool pdx_needs_whole_index(const pdx_query_options *options)
{
    return options->top != 0 || options->snippets;
}

/* A query that may stop early leaves a segment's dictionary alone until it gets there. */
static inline bool pdx_looks_up_late(const pdx_query_options *options)
{
    return pdx_stops_early(options) && !pdx_needs_whole_index(options);
}

/* Call this before reading from a segment, so that its blocks are counted or not. */
static inline void pdx_count_blocks_of(pdx_query *query, size_t segment)
{
    query->fetch->counting =
        segment >= query->options->from_segment && segment < query->options->until_segment;
}

#endif
