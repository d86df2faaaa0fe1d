/* Scores as Anserini writes them in a run.
 *
 * trec_eval ignores ranks, and breaks ties in its own way. So Anserini rounds each score to four
 * decimals, and takes one more millionth off each that is within 0.0001 of the one before:
 *
 *     5.12341  5.12341  5.12339  4.5   ->   5.123400  5.123399  5.123398  4.500000 */
#ifndef PDX_QUERY_RANK_BEST_SPREAD_H
#define PDX_QUERY_RANK_BEST_SPREAD_H

#include <stdint.h>

/* It starts zeroed for each query. */
typedef struct pdx_spread {
    double previous; /* the last score, in single precision */
    uint32_t tied;   /* how many scores the tie that ends with it has; 0 before the first */
} pdx_spread;

/* Takes a query's scores from the best down. Six decimals print the result as Anserini does. */
double pdx_spread_next(pdx_spread *spread, double score);

#endif
