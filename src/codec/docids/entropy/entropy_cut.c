/* Finds what the `repair` codec would take under each of a few cuts. Code lengths depend on all
 * the counts, so there is no formula as for `repair-fixed`: each cut gets a trial pass that
 * expands the later rules and counts categories. The sequence is not changed. */
#include "base/memory.h"
#include "base/threads.h"
#include "codec/docids/entropy/entropy_training.h"

/* Charges in bits, for each symbol and for each use of a rule without a mask. Samples cost about
 * half a bit a symbol. The rest is the price put on decoding time, so that of two cuts of nearly
 * equal size the faster wins. */
enum { SYMBOL_CHARGE = 1, DESCENT_CHARGE = 4 };

/* What all trials share: the arguments of pdx_entropy_cost_cuts. */
typedef struct survey {
    const pdx_sequence *sequence;
    const pdx_grammar *grammar;
    const uint64_t *counts;
    uint32_t documents;
    const pdx_observer *observer;
    pdx_cut_cost *cuts;
} survey;

typedef struct trial {
    const pdx_sequence *sequence;
    pdx_entropy_model model; /* for this trial's cut */
    uint64_t *histogram;     /* the counts of categories */
    uint64_t symbols;        /* in the sequence under the cut */
    uint64_t descents;       /* those of them that are rules without a mask */
} trial;

static void count_chunk(void *context, pdx_chunk_job *job)
{
    trial *self = context;
    if (pdx_sequence_sets_aside(self->sequence, &job->chunk))
        return;
    pdx_chunk_unroll(&job->chunk, self->model.grammar, self->model.rules);
    pdx_entropy_count_chunk(&self->model, &job->chunk, self->histogram);
    self->symbols += job->chunk.head.count - job->chunk.head.lists;
}

static bool make_model(const survey *all, uint32_t rules, trial *self, pdx_error *err)
{
    uint64_t *counts = pdx_alloc_array(all->grammar->rules, sizeof *counts, err);
    if (counts == NULL)
        return false;
    memcpy(counts, all->counts, all->grammar->rules * sizeof *counts);
    pdx_grammar_unroll_counts(all->grammar, rules, counts);
    for (uint32_t rule = 0; rule < rules; rule++)
        self->descents += all->grammar->expansions[rule + 1].mask == 0 ? counts[rule] : 0;
    bool ok =
        pdx_entropy_model_create(&self->model, all->grammar, rules, counts, all->documents, err);
    pdx_free(counts);
    return ok;
}

static bool cost_cut(void *context, size_t item, unsigned thread, pdx_error *err)
{
    (void)thread;
    const survey *all = context;
    pdx_cut_cost *cut = &all->cuts[item];
    trial self = {.sequence = all->sequence};
    pdx_pass pass = {{1, all->observer}, "cut", &self, .work = count_chunk};
    pdx_buffer stored = {0};
    if (make_model(all, cut->rules, &self, err))
        self.histogram = pdx_alloc_array(self.model.table_entries, sizeof *self.histogram, err);
    bool ok = self.histogram != NULL && pdx_sequence_pass(all->sequence, &pass, err);
    if (ok) {
        cut->cost = pdx_entropy_model_fit(&self.model, self.histogram);
        ok = pdx_entropy_model_store(&self.model, &stored, err);
        cut->cost += 8 * (uint64_t)stored.size + self.symbols * SYMBOL_CHARGE +
                     self.descents * DESCENT_CHARGE;
    }
    pdx_buffer_free(&stored);
    pdx_free(self.histogram);
    pdx_entropy_model_free(&self.model);
    return ok;
}

bool pdx_entropy_cost_cuts(const pdx_sequence *sequence, const pdx_grammar *grammar,
                           const uint64_t *counts, uint32_t documents, const pdx_worker_pool *pool,
                           pdx_cut_cost *cuts, size_t count, pdx_error *err)
{
    survey all = {sequence, grammar, counts, documents, pool->observer, cuts};
    return pdx_parallel_for(sequence->chunks > 1 ? pool->threads : 1, count, cost_cut, &all, err);
}
