/* One term's share of the BM25 scores in a segment, and bounds on it that cost no I/O. */
#ifndef PDX_QUERY_RANK_SCORER_H
#define PDX_QUERY_RANK_SCORER_H

#include "query/rank/scoring.h"

typedef struct pdx_scorer {
    pdx_scoring *scoring; /* that of its field */
    const pdx_open_list *list;
    double weight;
    int64_t slack;   /* rounding moves no score by as much */
    uint32_t length; /* of the list */
    pdx_score most;  /* no posting of the list scores more */
    /* The current frequency block, the docid after its last, and a bound on its scores. Past the
     * last block, `end` is PDX_DOC_END and `bound` is 0. */
    uint32_t block, end;
    pdx_score bound;

    /* For whoever ranks: a bound that holds for the candidates at hand and, if every match must
     * have the term, room for their ordinals in its list. */
    pdx_score limit;
    uint32_t *ordinals;
} pdx_scorer;

bool pdx_scorer_open(pdx_scorer *scorer, pdx_scorings *scorings, const pdx_query_term *term);
/* Goes back to the start of the list. All other calls only go forward. */
void pdx_scorer_rewind(pdx_scorer *scorer);
/* A bound on the scores of the documents in [from, until). It makes the block that `from` falls in
 * the current one. With `ahead` it may go on to any block that begins before `until`. */
pdx_score pdx_scorer_bound(pdx_scorer *scorer, uint32_t from, uint32_t until, bool ahead);

/* Makes the block that `doc` falls in the current one. */
static inline void pdx_scorer_reach(pdx_scorer *scorer, uint32_t doc)
{
    if (doc >= scorer->end)
        (void)pdx_scorer_bound(scorer, doc, doc, false);
}

/* A frequency with which, or with less, no posting of the current block scores `needed`. */
uint32_t pdx_scorer_hopeless_freq(const pdx_scorer *scorer, pdx_score needed);
/* A score that the term alone gives to at least `documents` live documents, or 0. */
pdx_score pdx_scorer_sure_score(const pdx_scorer *scorer, uint64_t documents);

#endif
