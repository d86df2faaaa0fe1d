/* A running score for each document of a window. Scores that fit 31 bits take 32, which doubles the
 * window and halves the time to look through it; others take 64. */
#ifndef PDX_QUERY_IMPACT_ACCUMULATORS_H
#define PDX_QUERY_IMPACT_ACCUMULATORS_H

#include "query/rank/candidates.h"

typedef struct pdx_accumulators {
    void *sums;           /* that of document d is at d % capacity; they start as 0 */
    bool wide;            /* they have 64 bits */
    uint32_t capacity;    /* a power of two, and at least 64 */
    uint32_t from, until; /* the window: multiples of 64, with no multiple of `capacity` between */
} pdx_accumulators;

/* For scores of at most `most_score` in the context's segment. */
bool pdx_accumulators_open(pdx_accumulators *self, pdx_segment_context *ctx, uint64_t most_score);
/* Adds factor * weights[i] to the score of docs[i], which lies in the window. */
void pdx_accumulators_add(pdx_accumulators *self, const uint32_t *docs, const uint32_t *weights,
                          size_t count, uint64_t factor);
/* About how many documents of the window score at least `needed`, judging by a sample. */
uint32_t pdx_accumulators_estimate(const pdx_accumulators *self, uint64_t needed);
/* Replaces the batch by the window's first documents that score at least `needed`, which is
 * positive. It moves `from` past all that it has looked at, and sets their scores back to 0. */
void pdx_accumulators_drain(pdx_accumulators *self, uint64_t needed, pdx_candidates *batch);

#endif
