/* Sizes the tables of Re-Pair from their shares of the memory (base/budget.h), and takes stock
 * when it has run. */
#include "codec/docids/training.h"

#include "base/budget.h"
#include "base/compiler.h"
#include "base/memory.h"

enum {
    BYTES_PER_RULE = 25, /* its pair, expansion and height */
    DEFAULT_PAIRS_PER_ROUND = 1 << 17,
    SMALL_TABLE_PAIRS = 1 << 14, /* what the pair table gets even for a tiny sequence */
};

bool pdx_training_begin(pdx_training *training, const pdx_sequence *sequence,
                        const pdx_training_options *options, pdx_learn_options *learning,
                        pdx_error *err)
{
    pdx_encode_budget budget = pdx_budget_encode(options->memory_bytes);
    /* A given k is the paper's: the k most frequent pairs, however far apart their counts. */
    if (options->pairs_per_round != 0)
        learning->policy.least_percent = 0;
    learning->policy.most_pairs = (uint32_t)PDX_MIN(
        options->pairs_per_round != 0 ? options->pairs_per_round : DEFAULT_PAIRS_PER_ROUND,
        budget.choice_bytes / PDX_CHOICE_BYTES_PER_PAIR + 1);
    /* A sample needs only its frequent pairs, and those come early. */
    uint64_t pairs = PDX_MIN(budget.pair_table_bytes / PDX_PAIR_TABLE_BYTES_PER_PAIR,
                             sequence->symbols / (training->sampled ? 4 : 2) + SMALL_TABLE_PAIRS);
    learning->pool = options->pool;
    learning->table_pairs = options->table_pairs != 0 ? options->table_pairs : pairs;

    uint64_t rules = PDX_MIN(budget.rules_bytes / BYTES_PER_RULE, sequence->symbols / 2);
    return pdx_grammar_create(&training->grammar,
                              (uint32_t)PDX_MIN(rules + PDX_RUN_RULES, PDX_MAX_RULES), err);
}

bool pdx_training_end(pdx_training *training, const pdx_sequence *sequence,
                      const pdx_training_options *options, pdx_error *err)
{
    training->rounds_run += training->rounds.count;
    training->cut = PDX_MIN(options->rules, training->grammar.rules);
    training->counts = pdx_repair_count_rules(sequence, &training->grammar, &options->pool, err);
    return training->counts != NULL;
}

void pdx_training_free(pdx_training *training)
{
    pdx_grammar_free(&training->grammar);
    pdx_buffer_free(&training->rounds.ends);
    pdx_free(training->counts);
    *training = (pdx_training){.rounds_run = training->rounds_run};
}
