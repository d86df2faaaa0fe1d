/* A hit is a document with its score, in a form that is quick to compare. */
#ifndef PDX_QUERY_RANK_BEST_HITS_H
#define PDX_QUERY_RANK_BEST_HITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A score is a whole number below 2^52, in the query's `score_unit`. Sums of such numbers are exact
 * in a double, so a score does not depend on the order in which its terms are added. */
typedef double pdx_score;

/* Hits are ordered by `key` and then by `place`, so the best comes first. */
typedef struct pdx_hit {
    uint64_t key;   /* the score, negated */
    uint64_t place; /* the segment in the upper 32 bits, and the docid in the lower */
} pdx_hit;

#define PDX_BEST_KEY ((uint64_t)1 << 62)

static inline pdx_hit pdx_hit_of(pdx_score score, uint32_t segment, uint32_t doc)
{
    return (pdx_hit){PDX_BEST_KEY - (uint64_t)(int64_t)score, (uint64_t)segment << 32 | doc};
}

static inline pdx_score pdx_hit_score(pdx_hit hit)
{
    return (pdx_score)(int64_t)(PDX_BEST_KEY - hit.key);
}

static inline bool pdx_hit_precedes(pdx_hit a, pdx_hit b)
{
    return a.key < b.key + (a.place < b.place);
}

/* Sorts distinct hits. */
void pdx_hits_sort(pdx_hit *hits, size_t count);
/* Puts the hit of this rank, from 0, in its place, with the better ones before it. */
void pdx_hits_select(pdx_hit *hits, size_t count, size_t rank);

#endif
