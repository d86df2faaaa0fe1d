/* The documents of one window of a ranked query, with their scores so far. */
#ifndef PDX_QUERY_RANK_CANDIDATES_H
#define PDX_QUERY_RANK_CANDIDATES_H

#include "query/match/matcher.h"
#include "query/rank/scorer.h"

enum { PDX_WINDOW_WORDS = 64, PDX_WINDOW_DOCS = 64 * PDX_WINDOW_WORDS };

/* Only `present` needs clearing before the first use. */
typedef struct pdx_candidates {
    uint64_t present[PDX_WINDOW_WORDS];
    size_t count;
    uint32_t first_doc; /* of the window, a multiple of 64 */
    uint32_t docs[PDX_WINDOW_DOCS];
    pdx_score scores[PDX_WINDOW_DOCS]; /* by place in the window until they are listed */
} pdx_candidates;

/* The list's first document in [from, until), or `until`. Here and below, blocks whose bound does
 * not exceed `needed` are passed over unread. */
uint32_t pdx_first_competitive(pdx_scorer *scorer, uint32_t from, uint32_t until, pdx_score needed);
/* Adds the list's documents in [from, until), and their scores, to the window. */
void pdx_candidates_gather(pdx_candidates *window, pdx_scorer *scorer, uint32_t from,
                           uint32_t until, pdx_score needed);
/* Lists the gathered documents that are not deleted and score above `needed`. */
void pdx_candidates_list(pdx_candidates *window, const uint64_t *deleted, pdx_score needed);
/* Lists a set's documents, which lie in one window, with scores of 0. */
void pdx_candidates_take(pdx_candidates *window, const pdx_docset *set);
/* Adds a word's scores to those listed, and drops those that then do not exceed `needed`. */
void pdx_candidates_score(pdx_candidates *window, pdx_scorer *scorer, pdx_score needed);
/* Drops those that do not match. `set` is scratch. */
void pdx_candidates_filter(pdx_candidates *window, pdx_matcher *matcher, pdx_docset *set);

#endif
