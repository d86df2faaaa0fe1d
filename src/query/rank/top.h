/* The best documents so far: those with the highest scores and, among equal scores, the earliest.
 *
 * Hits are appended to a buffer of twice the number wanted. When it is full, quickselect keeps the
 * better half. That costs a few comparisons a hit whatever k is, where a heap costs log k, and
 * hits may be offered in any order. */
#ifndef PDX_QUERY_RANK_TOP_H
#define PDX_QUERY_RANK_TOP_H

#include "query/query.h"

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

typedef struct pdx_top {
    pdx_hit *hits; /* in no order until pdx_top_sort */
    size_t count;
    size_t wanted;       /* the k of top-k; `hits` has room for twice as many */
    pdx_score threshold; /* `wanted` documents are known to score at least this */
    /* To go on with a ranking: the last hit already given, and how many have been. Else zero. */
    pdx_hit after;
    uint64_t given;
} pdx_top;

/* Keeps only the `wanted` best, if there are as many, and raises the threshold to their worst. */
void pdx_top_trim(pdx_top *top);

static inline void pdx_top_add(pdx_top *top, pdx_hit hit)
{
    top->hits[top->count] = hit;
    top->count += pdx_hit_precedes(top->after, hit);
    if (top->count == 2 * top->wanted)
        pdx_top_trim(top);
}

/* Sorts distinct hits. */
void pdx_hits_sort(pdx_hit *hits, size_t count);

#endif
