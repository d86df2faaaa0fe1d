/* Runs the rounds of Re-Pair.
 *
 * Exact Re-Pair (Larsson and Moffat, "Off-Line Dictionary-Based Compression") replaces the most
 * frequent pair by a rule, again and again, with the whole sequence in memory. The approximate
 * version that Claude, Fariña and Navarro use replaces many pairs a round, and counts in a table
 * of fixed size. Here a round's three steps overlap with those of its neighbours, so that each
 * costs one pass:
 *
 *   pass n   settles round n - 2    its winners get their final symbols, its losers are expanded
 *            replaces round n - 1   its pairs become provisional symbols, whose uses are tallied
 *            counts for round n     the pairs of the result go into the table
 *
 * Invariant: after every pass the sequence expands to the same lists. A last pass only settles,
 * so that no provisional symbol is left. */
#include "repair/learn.h"

#include "base/compiler.h"
#include "base/memory.h"

/* What one slot of the pool works with. */
typedef struct workspace {
    uint64_t *keys; /* scratch for the replacer and the pair table */
    bool fitted;    /* all pairs of its chunk found room in the table */
} workspace;

typedef struct learner {
    pdx_sequence *sequence;
    pdx_pair_table *table;
    workspace *spaces; /* one for each slot */
    pdx_pass pass;
    pdx_choice committed; /* the round that this pass settles */
    pdx_choice chosen;    /* the round that it replaces */
    bool counting;        /* false in the last pass */
    bool filled;          /* the table has filled up in this pass */
    uint64_t next_start;  /* the offset of the chunk after the one that filled it */
    uint64_t admitted;    /* the chunks up to that one, whose pairs were all counted */
} learner;

static void rewrite_chunk(void *context, pdx_chunk_job *job)
{
    learner *self = context;
    pdx_chunk *chunk = &job->chunk;
    workspace *space = &self->spaces[job->slot];
    bool aside = pdx_sequence_sets_aside(self->sequence, chunk);
    pdx_choice_settle(&self->committed, chunk);
    if (!aside && self->chosen.count > 0)
        pdx_replacer_apply(&self->chosen.replacer, chunk, (uint32_t *)space->keys);
    space->fitted = !self->counting ||
                    pdx_pair_table_count(self->table, job->turn, chunk->symbols,
                                         aside ? 0 : chunk->head.count, space->keys, chunk->spare);
}

static bool note_chunk(void *context, pdx_chunk_job *job, pdx_error *err)
{
    (void)err;
    learner *self = context;
    pdx_choice_tally(&self->chosen, &job->chunk);
    if (!self->filled) {
        self->filled = !self->spaces[job->slot].fitted;
        self->admitted = job->turn + 1;
        self->next_start =
            self->pass.out != NULL ? pdx_sequence_bytes(self->pass.out) : job->end_offset;
    }
    return true;
}

static bool run_pass(learner *self, pdx_error *err)
{
    self->filled = false;
    bool changing = self->committed.count > 0 || self->chosen.count > 0;
    if (!(changing ? pdx_sequence_rewrite(self->sequence, &self->pass, err)
                   : pdx_sequence_pass(self->sequence, &self->pass, err)))
        return false;
    self->pass.rotated = self->filled;
    self->pass.start = self->next_start;
    pdx_choice_free(&self->committed);
    self->committed = self->chosen;
    self->chosen = (pdx_choice){0};
    return true;
}

static bool record_round(pdx_rounds *rounds, uint32_t rules, pdx_error *err)
{
    rounds->count++;
    return pdx_buffer_append(&rounds->ends, &rules, sizeof rules, err);
}

/* Whether the last round saved too little to go on. That is no sign if the round was held back,
 * by k or by a much more frequent pair, since better rounds then follow it. */
static bool exhausted(const learner *self, const pdx_learn_options *options, uint64_t uses)
{
    const pdx_choice *round = &self->committed;
    return round->count > 0 && round->count < options->policy.most_pairs &&
           round->least_uses <= options->policy.least_count &&
           uses < self->sequence->symbols * options->least_saving / 10000;
}

static bool run_rounds(learner *self, pdx_grammar *grammar, const pdx_learn_options *options,
                       pdx_rounds *rounds, pdx_error *err)
{
    pdx_choice_policy policy = options->policy;
    uint32_t first_rule = grammar->rules;
    /* A full table sees only some chunks, so finding no pair proves nothing until every chunk
     * has had its turn. */
    for (uint64_t barren_chunks = 0; barren_chunks < self->sequence->chunks;) {
        if (!run_pass(self, err))
            return false;
        uint64_t uses = pdx_choice_commit(&self->committed, grammar);
        if (uses > 0 && !record_round(rounds, grammar->rules, err))
            return false;
        policy.most_pairs = PDX_MIN(options->policy.most_pairs, grammar->capacity - grammar->rules);
        if (policy.most_pairs == 0 || exhausted(self, options, uses))
            break;
        if (!pdx_choice_make(&self->chosen, self->table, &self->committed, grammar, &policy, err))
            return false;
        if (grammar->rules == first_rule &&
            self->chosen.occurrences < self->sequence->symbols / 100 * options->least_promise)
            break;
        bool barren = self->chosen.count == 0 && self->committed.count == 0;
        barren_chunks = barren ? barren_chunks + self->admitted : 0;
    }
    self->counting = false;
    return self->committed.count == 0 || run_pass(self, err);
}

bool pdx_repair_learn(pdx_sequence *sequence, pdx_grammar *grammar,
                      const pdx_learn_options *options, pdx_rounds *rounds, pdx_error *err)
{
    unsigned slots = pdx_worker_pool_slots(&options->pool);
    size_t keys = (size_t)sequence->chunk_symbols + 16;
    learner self = {.sequence = sequence, .counting = true};
    self.pass = (pdx_pass){options->pool, "re-pair", &self, rewrite_chunk, .finish = note_chunk};
    if (rounds->count == 0)
        rounds->first_rule = grammar->rules;
    if (grammar->rules == grammar->capacity)
        return true;
    self.table = pdx_pair_table_create(options->table_pairs, options->policy.narrow, err);
    self.spaces = pdx_alloc_array(slots, sizeof *self.spaces, err);
    uint64_t *all_keys = pdx_alloc_array(slots * keys, sizeof *all_keys, err);
    bool ok = self.table != NULL && self.spaces != NULL && all_keys != NULL;
    for (unsigned slot = 0; ok && slot < slots; slot++)
        self.spaces[slot].keys = all_keys + slot * keys;
    ok = ok && run_rounds(&self, grammar, options, rounds, err);
    pdx_choice_free(&self.chosen);
    pdx_choice_free(&self.committed);
    pdx_free(all_keys);
    pdx_free(self.spaces);
    pdx_pair_table_free(self.table);
    return ok;
}

typedef struct census {
    const pdx_sequence *sequence;
    uint64_t *counts;
} census;

/* Reduces the chunk to the numbers of its rules. This runs in parallel, and leaves little for
 * count_rules, which runs in turn. */
static void keep_rules(void *context, pdx_chunk_job *job)
{
    const census *self = context;
    pdx_chunk *chunk = &job->chunk;
    size_t count = pdx_sequence_sets_aside(self->sequence, chunk) ? 0 : chunk->head.count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        chunk->spare[kept] = chunk->symbols[i] - PDX_RULE;
        kept += chunk->symbols[i] >= PDX_RULE;
    }
    pdx_chunk_swap(chunk, kept);
}

static bool count_rules(void *context, pdx_chunk_job *job, pdx_error *err)
{
    (void)err;
    census *self = context;
    for (size_t i = 0; i < job->chunk.head.count; i++)
        self->counts[job->chunk.symbols[i]]++;
    return true;
}

uint64_t *pdx_repair_count_rules(const pdx_sequence *sequence, const pdx_grammar *grammar,
                                 const pdx_worker_pool *pool, pdx_error *err)
{
    census self = {sequence, pdx_alloc_array(grammar->rules, sizeof(uint64_t), err)};
    pdx_pass pass = {*pool, "cut", &self, keep_rules, .finish = count_rules};
    if (self.counts != NULL && pdx_sequence_pass(sequence, &pass, err))
        return self.counts;
    pdx_free(self.counts);
    return NULL;
}
