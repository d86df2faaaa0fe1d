/* Approximate Re-Pair over a sequence on disk.
 *
 * A round is one pass. It replaces the pairs that the round before it chose, and counts the pairs
 * of the result in a table of fixed capacity; then up to k of the most frequent are chosen. When
 * the table fills, the next count begins where it did, so that late lists get their turn. A round
 * reads and writes the sequence once. The result does not depend on the thread count. */
#ifndef PDX_REPAIR_LEARN_H
#define PDX_REPAIR_LEARN_H

#include "base/buffer.h"
#include "repair/choice.h"
#include "repair/sequence.h"

typedef struct pdx_learn_options {
    pdx_worker_pool pool;
    pdx_choice_policy policy; /* which pairs a round takes */
    size_t table_pairs;       /* the capacity of the table that counts pairs */
    /* Stop after a round that was free to take any pair, and still saved fewer symbols than this
     * many in 10,000. */
    uint32_t least_saving;
    /* Do nothing unless the first round's pairs occur at this percentage of the symbols. */
    uint32_t least_promise;
} pdx_learn_options;

/* Which rules each round added. Starts zeroed. */
typedef struct pdx_rounds {
    uint32_t first_rule; /* the grammar's size before the first round */
    uint32_t count;      /* the number of rounds that added rules */
    pdx_buffer ends;     /* a uint32_t for each round: the grammar's size after it */
} pdx_rounds;

/* Adds rules until the grammar is full or no pair is frequent enough, and rewrites the sequence
 * with them. The caller frees rounds->ends. */
bool pdx_repair_learn(pdx_sequence *sequence, pdx_grammar *grammar,
                      const pdx_learn_options *options, pdx_rounds *rounds, pdx_error *err);

/* How often each rule's symbol occurs, the lists set aside excepted. The caller frees it. */
uint64_t *pdx_repair_count_rules(const pdx_sequence *sequence, const pdx_grammar *grammar,
                                 const pdx_worker_pool *pool, pdx_error *err);

#endif
