/* Learns the grammar of the `repair` codec, and chooses its cut.
 *
 * On ordinary text the frequent rules bring all the speed. The rare ones bring a few percent of
 * space, at the price of a rule dictionary that outgrows the processor's cache. So rules are
 * learned from a sample of the chunks. A repetitive collection is learned whole; it shows in
 * long runs of the gap 1, or in a sample that the rules shrink much. So is a small one, and one
 * for which the number of rules is given. Otherwise a few cuts are priced; the cheapest wins. */
#include "codec/docids/entropy/entropy_training.h"

#include "base/budget.h"
#include "base/compiler.h"
#include "base/memory.h"

enum {
    CUT_BYTES_PER_RULE = 36, /* what a thread needs to find the cost of one cut */
    SAMPLE_SHARE = 16,       /* the sample is 1/16 of the symbols, clamped to the sizes below */
    LEAST_SAMPLE = 1 << 18,
    LEAST_PROVISIONAL_SAMPLE = 1 << 15,
    LARGEST_SAMPLE = 1 << 22,
    SMALLEST_CUT = 256, /* dividing the number of rules by 3 stops before it falls below this */
    MOST_CUTS = 24,
    WIDE_PERCENT = 40,       /* the share of symbols that wide pairs must cover to be learned */
    REPETITIVE_PERCENT = 90, /* repetitive: the best cut costs under this % of runs alone */
    REPETITIVE_RUNS = 4,     /* repetitive: runs alone give more than this many gaps a symbol */
};

static const pdx_learn_options whole_policy = {.policy = {.least_count = 4, .least_percent = 25},
                                               .least_saving = 100};
static const pdx_learn_options sample_policy = {.policy = {.least_count = 12, .least_percent = 12},
                                                .least_saving = 500};

typedef struct trainer {
    pdx_training *result;
    const pdx_training_options *options;
    uint32_t narrow_rules; /* the size of the grammar after the stage of narrow pairs */
    bool repetitive;       /* the collection should be learned whole */
} trainer;

/* A *narrow* rule, whose documents span at most 64, has a mask and is decoded in one step. A wide
 * one has to be expanded. So narrow pairs are learned first, and wide ones only if many are left.
 */
static bool learn(trainer *self, pdx_sequence *sequence, pdx_learn_options learning, pdx_error *err)
{
    pdx_training *result = self->result;
    if (!pdx_training_begin(result, sequence, self->options, &learning, err))
        return false;
    pdx_grammar_add_runs(&result->grammar);
    pdx_learn_options narrow = learning;
    narrow.policy.narrow = true;
    narrow.table_pairs = narrow.table_pairs / 4 + 1;
    if (!pdx_repair_learn(sequence, &result->grammar, &narrow, &result->rounds, err))
        return false;
    self->narrow_rules = result->grammar.rules;
    learning.policy.least_percent = 0;
    learning.least_promise = self->options->rules_given ? 0 : WIDE_PERCENT;
    if (!pdx_repair_learn(sequence, &result->grammar, &learning, &result->rounds, err) ||
        !pdx_training_end(result, sequence, self->options, err))
        return false;
    /* The rules for runs of the gap 1 are never cut: the chunks were filled with them in place,
     * and would overflow if they were expanded. */
    result->cut = PDX_MAX(result->cut, PDX_RUN_RULES);
    return true;
}

/* The cuts worth trying: the runs alone, the narrow rules, and all the rules divided by powers
 * of 3. Near the best cut the cost is flat, so finer steps gain little. */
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

/* Trials run side by side, as far as the memory allows. */
static bool choose_cut(trainer *self, const pdx_sequence *sequence, pdx_error *err)
{
    pdx_training *result = self->result;
    pdx_cut_cost cuts[MOST_CUTS] = {0};
    size_t count = list_cuts(self, cuts);
    size_t affordable = pdx_budget_encode(self->options->memory_bytes).cuts_bytes /
                        (((size_t)result->grammar.rules + 1) * CUT_BYTES_PER_RULE + 2 * PDX_MIB);
    pdx_worker_pool pool = {(unsigned)PDX_CLAMP(affordable, 1, self->options->pool.threads),
                            self->options->pool.observer};
    if (!pdx_entropy_cost_cuts(sequence, &result->grammar, result->counts, self->options->documents,
                               &pool, cuts, count, err))
        return false;
    const pdx_cut_cost *best = cuts;
    for (size_t i = 1; i < count; i++)
        if (cuts[i].cost < best->cost)
            best = &cuts[i];
    self->repetitive = best->cost < cuts[0].cost / 100 * REPETITIVE_PERCENT;
    /* A rule that straddles the end of a Rice block leaves its place to symbols, which are several
     * times slower to scan. */
    result->cut = self->options->scanned && !self->repetitive ? cuts[0].rules : best->rules;
    return true;
}

static bool learn_and_cut(trainer *self, pdx_sequence *sequence, pdx_learn_options learning,
                          pdx_error *err)
{
    if (!learn(self, sequence, learning, err) ||
        (!self->options->rules_given && !choose_cut(self, sequence, err)))
        return false;
    pdx_grammar_unroll_counts(&self->result->grammar, self->result->cut, self->result->counts);
    return true;
}

static bool learn_from_sample(trainer *self, const pdx_sequence *sequence, uint64_t stride,
                              pdx_error *err)
{
    pdx_sequence sample = pdx_sequence_like(sequence);
    pdx_pass pass = {self->options->pool, "sample", .out = &sample, .stride = stride};
    self->result->sampled = true;
    bool ok =
        pdx_sequence_pass(sequence, &pass, err) && learn_and_cut(self, &sample, sample_policy, err);
    pdx_sequence_close(&sample);
    return ok;
}

bool pdx_entropy_train(pdx_training *training, pdx_sequence *sequence,
                       const pdx_training_options *options, pdx_error *err)
{
    trainer self = {training, .options = options};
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
