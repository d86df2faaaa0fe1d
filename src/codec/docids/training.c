/* `repair-fixed` learns from the whole sequence until no pair repeats, as the paper does.
 *
 * For `repair` on ordinary text, the frequent rules bring all the speed, and the rare ones a few
 * percent of space at the price of a dictionary that outgrows the processor's cache. So it learns
 * from a sample of the chunks. A repetitive collection, which shows in long runs or in a sample
 * that rules shrink much, is learned whole. */
#include "codec/docids/training.h"

#include "base/budget.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "codec/docids/forest.h"

enum {
    BYTES_PER_RULE = 25,
    CUT_BYTES_PER_RULE = 36,
    DEFAULT_PAIRS_PER_ROUND = 1 << 17,
    SMALL_TABLE_PAIRS = 1 << 14,
    SAMPLE_SHARE = 16,
    LEAST_SAMPLE = 1 << 18,
    LEAST_PROVISIONAL_SAMPLE = 1 << 15,
    LARGEST_SAMPLE = 1 << 22,
    SMALLEST_CUT = 256,
    MOST_CUTS = 24,
    WIDE_PERCENT = 40,
    REPETITIVE_PERCENT = 90, /* of the cost without learned rules */
    REPETITIVE_RUNS = 4,     /* gaps for each symbol */
};

static const pdx_learn_options paper_policy = {.policy = {.least_count = 2, .least_percent = 70},
                                               .least_saving = 5};
static const pdx_learn_options whole_policy = {.policy = {.least_count = 4, .least_percent = 25},
                                               .least_saving = 100};
static const pdx_learn_options sample_policy = {.policy = {.least_count = 12, .least_percent = 12},
                                                .least_saving = 500};

typedef struct trainer {
    pdx_training *result;
    const pdx_list_writer_options *options;
    const pdx_worker_pool *pool;
    uint32_t narrow_rules;
    bool repetitive;
} trainer;

void pdx_training_free(pdx_training *training)
{
    pdx_grammar_free(&training->grammar);
    pdx_buffer_free(&training->rounds.ends);
    pdx_free(training->counts);
    *training = (pdx_training){.rounds_run = training->rounds_run};
}

/* A phrase with a mask is read in one step, a wider one by descending. So `repair` takes the narrow
 * pairs first, and wide ones only if many are left. */
static bool run_stages(trainer *self, pdx_sequence *sequence, pdx_learn_options learning,
                       pdx_error *err)
{
    pdx_training *result = self->result;
    if (self->options->settings.codec == PDX_CODEC_REPAIR) {
        pdx_learn_options narrow = learning;
        narrow.policy.narrow = true;
        narrow.table_pairs = narrow.table_pairs / 4 + 1;
        if (!pdx_repair_learn(sequence, &result->grammar, &narrow, &result->rounds, err))
            return false;
        self->narrow_rules = result->grammar.rules;
        learning.policy.least_percent = 0;
        learning.least_promise = self->options->rules_given ? 0 : WIDE_PERCENT;
    }
    return pdx_repair_learn(sequence, &result->grammar, &learning, &result->rounds, err);
}

static bool learn(trainer *self, pdx_sequence *sequence, pdx_learn_options learning, pdx_error *err)
{
    const pdx_list_writer_options *options = self->options;
    pdx_training *result = self->result;
    pdx_encode_budget budget = pdx_budget_encode(options->memory_bytes);
    uint64_t rules = PDX_MIN(budget.rules_bytes / BYTES_PER_RULE, sequence->symbols / 2);
    if (!pdx_grammar_create(&result->grammar,
                            (uint32_t)PDX_MIN(rules + PDX_RUN_RULES, PDX_MAX_RULES), err))
        return false;
    if (options->settings.codec == PDX_CODEC_REPAIR)
        pdx_grammar_add_runs(&result->grammar);
    /* A given k is the paper's: the k most frequent pairs, however far apart their counts. */
    if (options->pairs_per_round != 0)
        learning.policy.least_percent = 0;
    learning.policy.most_pairs = (uint32_t)PDX_MIN(
        options->pairs_per_round != 0 ? options->pairs_per_round : DEFAULT_PAIRS_PER_ROUND,
        budget.choice_bytes / PDX_CHOICE_BYTES_PER_PAIR + 1);
    /* A sample needs only its frequent pairs, and those come early. */
    uint64_t pairs = PDX_MIN(budget.pair_table_bytes / PDX_PAIR_TABLE_BYTES_PER_PAIR,
                             sequence->symbols / (result->sampled ? 4 : 2) + SMALL_TABLE_PAIRS);
    learning.pool = *self->pool;
    learning.table_pairs = options->table_pairs != 0 ? options->table_pairs : pairs;
    bool ok = run_stages(self, sequence, learning, err);
    result->rounds_run += result->rounds.count;
    if (ok)
        result->counts = pdx_repair_count_rules(sequence, &result->grammar, self->pool, err);
    /* Runs were collapsed before the chunks were made, and would not fit them unrolled. */
    uint32_t least = options->settings.codec == PDX_CODEC_REPAIR ? PDX_RUN_RULES : 0;
    result->cut = PDX_CLAMP(options->rules, least, result->grammar.rules);
    return result->counts != NULL;
}

static bool cut_fixed(const trainer *self, const pdx_sequence *sequence, pdx_error *err)
{
    pdx_training *result = self->result;
    uint64_t *bits = pdx_forest_predict(&result->grammar, result->counts, sequence->symbols,
                                        self->options->documents, err);
    if (bits == NULL)
        return false;
    result->cut = 0;
    for (uint32_t cut = 1; cut <= result->grammar.rules; cut++)
        if (bits[cut] < bits[result->cut])
            result->cut = cut;
    pdx_free(bits);
    return true;
}

/* The runs alone, the narrow rules, and all the rules divided by powers of 3. Near the best cut the
 * cost is flat, so finer steps gain little. */
static size_t list_cuts(const trainer *self, pdx_cut_cost *cuts)
{
    uint32_t rules = self->result->grammar.rules;
    size_t count = 0;
    cuts[count++].rules = PDX_RUN_RULES;
    if (self->narrow_rules > PDX_RUN_RULES && self->narrow_rules < rules)
        cuts[count++].rules = self->narrow_rules;
    for (; rules > PDX_RUN_RULES; rules = rules / 3 < SMALLEST_CUT ? 0 : rules / 3)
        cuts[count++].rules = rules;
    return count;
}

static bool cut_entropy(trainer *self, const pdx_sequence *sequence, pdx_error *err)
{
    pdx_training *result = self->result;
    pdx_cut_cost cuts[MOST_CUTS] = {0};
    size_t count = list_cuts(self, cuts);
    size_t affordable = pdx_budget_encode(self->options->memory_bytes).cuts_bytes /
                        (((size_t)result->grammar.rules + 1) * CUT_BYTES_PER_RULE + 2 * PDX_MIB);
    pdx_worker_pool pool = {(unsigned)PDX_CLAMP(affordable, 1, self->pool->threads),
                            self->pool->observer};
    if (!pdx_entropy_cost_cuts(sequence, &result->grammar, result->counts, self->options->documents,
                               &pool, cuts, count, err))
        return false;
    const pdx_cut_cost *best = cuts;
    for (size_t i = 1; i < count; i++)
        if (cuts[i].cost < best->cost)
            best = &cuts[i];
    result->cut = best->rules;
    self->repetitive = best->cost < cuts[0].cost / 100 * REPETITIVE_PERCENT;
    return true;
}

static bool learn_and_cut(trainer *self, pdx_sequence *sequence, pdx_learn_options learning,
                          pdx_error *err)
{
    if (!learn(self, sequence, learning, err))
        return false;
    if (self->options->settings.codec == PDX_CODEC_REPAIR_FIXED)
        return self->options->rules_given || cut_fixed(self, sequence, err);
    if (!self->options->rules_given && !cut_entropy(self, sequence, err))
        return false;
    pdx_grammar_unroll_counts(&self->result->grammar, self->result->cut, self->result->counts);
    return true;
}

static bool learn_from_sample(trainer *self, const pdx_sequence *sequence, uint64_t stride,
                              pdx_error *err)
{
    pdx_sequence sample = pdx_sequence_like(sequence);
    pdx_pass pass = {*self->pool, "sample", .out = &sample, .stride = stride};
    self->result->sampled = true;
    bool ok =
        pdx_sequence_pass(sequence, &pass, err) && learn_and_cut(self, &sample, sample_policy, err);
    pdx_sequence_close(&sample);
    return ok;
}

bool pdx_train(pdx_training *training, pdx_sequence *sequence,
               const pdx_list_writer_options *options, const pdx_worker_pool *pool, pdx_error *err)
{
    trainer self = {training, options, .pool = pool};
    *training = (pdx_training){0};
    if (!pdx_codec_has_grammar(options->settings.codec))
        return pdx_grammar_create(&training->grammar, 0, err);
    if (options->settings.codec == PDX_CODEC_REPAIR_FIXED)
        return learn_and_cut(&self, sequence, paper_policy, err);
    uint64_t least = options->provisional ? LEAST_PROVISIONAL_SAMPLE : LEAST_SAMPLE;
    uint64_t wanted = options->sample_symbols != 0
                          ? options->sample_symbols
                          : PDX_CLAMP(sequence->symbols / SAMPLE_SHARE, least, LARGEST_SAMPLE);
    self.repetitive =
        options->sample_symbols == 0 && sequence->gaps / REPETITIVE_RUNS > sequence->symbols;
    if (!options->rules_given && !self.repetitive && sequence->symbols / wanted > 1) {
        if (!learn_from_sample(&self, sequence, sequence->symbols / wanted, err))
            return false;
        if (!self.repetitive)
            return true;
        pdx_training_free(training);
    }
    return learn_and_cut(&self, sequence, whole_policy, err);
}
