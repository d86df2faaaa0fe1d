/* The terms' weights in BM25, from the live documents of the whole index. */
#ifndef PDX_QUERY_RANK_WEIGHTS_H
#define PDX_QUERY_RANK_WEIGHTS_H

#include "query/query.h"

/* The N of BM25, and the tokens that give the mean length. N counts the documents with a token in
 * the field; but the exact scoring of an index without fields counts them all. */
pdx_field_totals pdx_statistics_of(const pdx_query *query, uint32_t field);

static inline double pdx_field_weight(const pdx_query *query, uint32_t field)
{
    return query->options->field_weights != NULL ? query->options->field_weights[field] : 1;
}

/* The result of one operation, in the precision of the query's scoring. */
static inline double pdx_as_scored(const pdx_query *query, double value)
{
    return query->options->scoring == PDX_SCORING_ANSERINI ? (float)value : value;
}

/* These two take a term whose `infos` are set. The first counts the live documents that have it. */
uint64_t pdx_live_frequency(pdx_query *query, const pdx_query_term *term);
/* Its idf, times its weight in the query and that of its field. */
double pdx_term_weight(pdx_query *query, const pdx_query_term *term);

/* Chooses the query's `score_unit`, and sets the `weight` of each term in it. */
bool pdx_weigh_terms(pdx_query *query);

#endif
