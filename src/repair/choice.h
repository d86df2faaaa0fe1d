/* The pairs that one round replaces.
 *
 * They start on probation, under provisional symbols: a pair that loses most of its occurrences to
 * more frequent, overlapping ones is not worth a rule. After the replacing pass the others join
 * the grammar, and the next pass renames their symbols and expands those of the losers. */
#ifndef PDX_REPAIR_CHOICE_H
#define PDX_REPAIR_CHOICE_H

#include "repair/pair_table.h"
#include "repair/replacer.h"

enum { PDX_CHOICE_BYTES_PER_PAIR = 96 };

typedef struct pdx_choice_policy {
    uint32_t most_pairs;  /* the most pairs that a round takes: the paper's k */
    uint32_t least_count; /* how often a pair must occur; at least 2 */
    /* If not 0, a pair needs at least this percentage of the most frequent one's count. */
    uint32_t least_percent;
    bool narrow; /* take only pairs whose rules would have masks */
} pdx_choice_policy;

/* A zeroed one is an empty choice, which every function accepts. */
typedef struct pdx_choice {
    uint32_t count;          /* the number of pairs */
    uint32_t first_symbol;   /* pair i has the provisional symbol first_symbol + i */
    uint64_t least_uses;     /* how often a pair must have been replaced to become a rule */
    uint64_t occurrences;    /* of all the pairs as they were counted, overlapping ones included */
    pdx_pair *pairs;         /* most frequent first */
    uint64_t *uses;          /* how often each was in fact replaced */
    uint32_t *final_symbols; /* after the commit: each pair's rule, or 0 for a loser */
    pdx_replacer replacer;   /* puts the provisional symbols in */
} pdx_choice;

/* Chooses from the table, which was filled after `previous` was applied, and empties it. */
bool pdx_choice_make(pdx_choice *choice, pdx_pair_table *table, const pdx_choice *previous,
                     const pdx_grammar *grammar, const pdx_choice_policy *policy, pdx_error *err);
void pdx_choice_free(pdx_choice *choice);
/* Counts the provisional symbols of a chunk to which `replacer` was applied. */
void pdx_choice_tally(pdx_choice *choice, const pdx_chunk *chunk);
/* Adds the winners to the grammar. Returns how often they were used. */
uint64_t pdx_choice_commit(pdx_choice *choice, pdx_grammar *grammar);
/* After the commit: rids a chunk of the provisional symbols. */
void pdx_choice_settle(const pdx_choice *choice, pdx_chunk *chunk);

#endif
