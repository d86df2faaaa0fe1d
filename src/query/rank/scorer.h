/* One term's share of BM25 scores in a segment, and resident bounds on it. */
#ifndef PDX_QUERY_RANK_SCORER_H
#define PDX_QUERY_RANK_SCORER_H

#include "query/match/segment_context.h"
#include "query/rank/top.h"

/* What the scorers of a segment share. Release lengths.array.view at the end. */
typedef struct pdx_scoring {
    pdx_segment_context *ctx;
    pdx_penalty penalty;
    pdx_bound factors;
    pdx_lengths lengths;
} pdx_scoring;

typedef struct pdx_scorer {
    pdx_scoring *scoring;
    const pdx_open_list *list;
    double weight;
    pdx_score most;   /* in the whole list */
    pdx_score window; /* as last set by pdx_scorer_bound_window */
    /* The current block, which holds the list's documents before `end` that earlier ones do not.
     * Past the last block, `end` is PDX_DOC_END and `bound` is 0. */
    uint32_t block, end;
    pdx_score bound;
} pdx_scorer;

void pdx_scoring_open(pdx_scoring *scoring, pdx_segment_context *ctx);
bool pdx_scorer_open(pdx_scorer *scorer, pdx_scoring *scoring, const pdx_query_term *term);
void pdx_scorer_move(pdx_scorer *scorer, uint32_t doc);

/* Makes the block that `doc` falls in the current one, without I/O. It only goes forward. */
static inline void pdx_scorer_reach(pdx_scorer *scorer, uint32_t doc)
{
    if (doc >= scorer->end)
        pdx_scorer_move(scorer, doc);
}

/* Bounds the scores from the current block up to `until`. */
void pdx_scorer_bound_window(pdx_scorer *scorer, uint32_t until);

/* For a posting of the list. */
static inline pdx_score pdx_scorer_score(const pdx_scorer *scorer, uint32_t doc, uint32_t ordinal)
{
    pdx_scoring *scoring = scorer->scoring;
    double freq = pdx_freq_cursor_freq(scorer->list->freqs, ordinal);
    double length = pdx_lengths_get(&scoring->lengths, doc);
    return (pdx_score)(scorer->weight *
                       (freq / (freq + (scoring->penalty.a + scoring->penalty.c * length))));
}

#endif
