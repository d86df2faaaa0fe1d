/* One query term's list in a segment of impacts: bounds on what it adds to a score, and the two
 * ways of adding it. All calls only go forward. */
#ifndef PDX_QUERY_IMPACT_IMPACT_LIST_H
#define PDX_QUERY_IMPACT_IMPACT_LIST_H

#include "query/impact/accumulators.h"

typedef struct pdx_impact_list {
    pdx_segment_context *ctx;
    const pdx_open_list *open;
    uint64_t factor;      /* the term's weight in the query, as a whole number */
    uint32_t most_weight; /* no posting of the list has more */
    uint32_t block;       /* the frequency block in which the last survey ended */
    /* What the last survey found for its range of documents. */
    uint64_t bound;    /* the list adds no more to any score */
    uint32_t postings; /* about how many it has there */
} pdx_impact_list;

/* For a term that the segment has. Its factor is the term's `weight`. */
bool pdx_impact_list_open(pdx_impact_list *list, pdx_segment_context *ctx,
                          const pdx_query_term *term);
/* A weight that at least `documents` live documents have in the list, or 0. */
uint32_t pdx_impact_list_sure_weight(const pdx_impact_list *list, uint64_t documents);
/* Sets `bound` and `postings` for the documents [from, until), from the block-max entries alone. */
void pdx_impact_list_survey(pdx_impact_list *list, uint32_t from, uint32_t until);
/* Decodes all its postings in the window, and adds them. Returns how many there were. */
size_t pdx_impact_list_scan(pdx_impact_list *list, pdx_accumulators *window);
/* Looks the candidates up, and adds to the scores of those that it has. */
void pdx_impact_list_probe(pdx_impact_list *list, pdx_candidates *batch);

#endif
