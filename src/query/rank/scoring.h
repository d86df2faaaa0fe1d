/* BM25 in one field of one segment, with the statistics of the whole index. */
#ifndef PDX_QUERY_RANK_SCORING_H
#define PDX_QUERY_RANK_SCORING_H

#include "query/match/segment_context.h"
#include "query/rank/best/hits.h"

/* What the terms of a field share. */
typedef struct pdx_scoring {
    pdx_segment_context *ctx;
    uint32_t field;
    pdx_lengths lengths; /* of the documents in this field */
    /* From the query's k1 and b, and the field's mean length. With its exact length in this, no
     * posting is given a penalty above its real one. Under the exact scoring the two are equal. */
    pdx_penalty penalty;
    pdx_bound factors; /* these turn a stored bound into one for that penalty */
    bool tight;        /* it is the penalty that the bounds were stored for, so one factor does */
    double growth; /* no real penalty is more times its stored one than this; negative if unknown */
    double error;  /* how far rounding can move a score, as a share of the term's weight */
    /* Under Anserini's scoring: for each one-byte length, 1 / (k1 (1 - b + b length / mean)). */
    const float *inverse_norms;
    struct pdx_scoring *next; /* that of another field */
} pdx_scoring;

/* The scorings of the fields that a query uses in a segment. It starts with `ctx` set. */
typedef struct pdx_scorings {
    pdx_segment_context *ctx;
    pdx_scoring *first;
} pdx_scorings;

/* Opens the field's scoring at its first use. NULL on failure. */
pdx_scoring *pdx_scoring_of(pdx_scorings *scorings, uint32_t field);
void pdx_scorings_close(pdx_scorings *scorings);

/* Adds to scores[i] what a term of this weight gives to docs[i], the posting of its list that has
 * the ordinal ordinals[i]. The ordinals increase. */
void pdx_scoring_add(pdx_scoring *scoring, pdx_freq_cursor *list, double weight,
                     const uint32_t *docs, const uint32_t *ordinals, size_t count,
                     pdx_score *scores);

#endif
