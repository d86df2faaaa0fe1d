/* A batch of documents that may belong to the best, and the steps that complete their scores.
 *
 * Each step handles the whole batch in a tight loop, and drops the documents whose score so far,
 * with the bounds of the terms still to come, stays below the threshold. */
#ifndef PDX_QUERY_RANK_CANDIDATES_H
#define PDX_QUERY_RANK_CANDIDATES_H

#include "query/match/matcher.h"
#include "query/rank/scorer.h"

enum {
    PDX_MAX_CANDIDATES = 4096,
    /* The most that a batch may hold when a term is required: pdx_scorer.ordinals has this room. */
    PDX_MAX_LED_CANDIDATES = 512,
};

typedef struct pdx_candidates {
    size_t count;
    uint32_t docs[PDX_MAX_CANDIDATES]; /* increasing */
    pdx_score scores[PDX_MAX_CANDIDATES];
    uint16_t places[PDX_MAX_CANDIDATES]; /* scratch: the indexes of those that stay */
} pdx_candidates;

/* Appends the postings of the scorer's current block in [from, until), with scores of 0, and gives
 * their ordinals. There must be room for a whole block. */
size_t pdx_candidates_decode(pdx_candidates *batch, pdx_scorer *scorer, uint32_t from,
                             uint32_t until, uint32_t *ordinals);
/* The same for the whole current block, which begins at `from`, but it leaves out postings whose
 * frequency shows that they score less than `needed`. */
size_t pdx_candidates_select(pdx_candidates *batch, pdx_scorer *scorer, uint32_t from,
                             pdx_score needed, uint32_t *ordinals);
/* Drops the candidates from index `first` on that score less than `needed`. */
void pdx_candidates_prune(pdx_candidates *batch, size_t first, pdx_score needed);
/* Makes a set's documents, which must fit, the candidates, with scores of 0. */
void pdx_candidates_take(pdx_candidates *batch, const pdx_docset *set);

/* The next two take required terms whose `ordinals` are those of the candidates, and keep them so.
 * The first drops the candidates that lack the last of the terms, and sets that one's ordinals. */
void pdx_candidates_require(pdx_candidates *batch, pdx_scorer *const *scorers, size_t count);
/* Adds the score of the first of the terms, and drops the candidates that end below `needed`. */
void pdx_candidates_add_required(pdx_candidates *batch, pdx_scorer *const *scorers, size_t count,
                                 pdx_score needed);

/* Adds a term's score to the candidates that have it, and drops those that end below `needed`. */
void pdx_candidates_add_optional(pdx_candidates *batch, pdx_scorer *scorer, pdx_score needed);
/* These drop the candidates that have the term, that are deleted, and that do not match. */
void pdx_candidates_exclude(pdx_candidates *batch, pdx_scorer *scorer);
void pdx_candidates_drop_deleted(pdx_candidates *batch, const uint64_t *deleted);
/* It keeps the `ordinals` of these required terms, if any, in step. */
void pdx_candidates_filter(pdx_candidates *batch, pdx_matcher *matcher, pdx_scorer *const *scorers,
                           size_t count);

#endif
