#include <stdlib.h>
#include <xxhash.h>

#include "base/memory.h"
#include "repair/replay.h"
#include "support/lists.h"
#include "support/scratch.h"

typedef struct trial {
    pdx_temp_dir temp;
    pdx_sequence sequence;
    pdx_grammar grammar;
    pdx_rounds rounds;
} trial;

static void learn(trial *self, const test_lists *all, uint32_t chunk_symbols, bool collapse,
                  pdx_learn_options options)
{
    pdx_error err = {0};
    *self = (trial){.temp = {.path = test_dir()},
                    .sequence = {&self->temp, chunk_symbols, .longest_list = UINT32_MAX}};
    test_lists_chunk(all, &self->sequence, collapse);
    test_ok(pdx_grammar_create(&self->grammar, 3000, &err), &err);
    if (collapse)
        pdx_grammar_add_runs(&self->grammar);
    test_ok(pdx_repair_learn(&self->sequence, &self->grammar, &options, &self->rounds, &err), &err);
}

static void release(trial *self)
{
    pdx_sequence_close(&self->sequence);
    pdx_grammar_free(&self->grammar);
    pdx_buffer_free(&self->rounds.ends);
    cr_assert_eq(self->temp.bytes, 0);
}

typedef struct checker {
    const test_lists *all;
    const pdx_grammar *grammar;
    const pdx_replay *replay;
    size_t list;
    uint32_t done; /* of that list */
    uint64_t symbols, parts, wrong;
} checker;

static void check_symbol(checker *self, uint32_t symbol)
{
    static uint32_t gaps[1 << 14];
    const test_list *list = &self->all->lists[self->list];
    pdx_expansion expansion = pdx_expansion_of(self->grammar->expansions, symbol);
    size_t length = pdx_grammar_unroll(self->grammar, 0, &symbol, 1, gaps);
    cr_assert(self->done + length <= list->length, "a rule crosses the end of a list");
    uint32_t start = self->done == 0 ? 0 : list->docs[self->done - 1] + 1;
    uint32_t sum = start;
    uint32_t last = list->docs[self->done + length - 1];
    bool narrow = last - list->docs[self->done] < 64;
    uint64_t mask = 0;
    for (size_t i = 0; i < length; i++) {
        sum += gaps[i];
        self->wrong += sum - 1 != list->docs[self->done++];
        mask |= narrow ? PDX_LAST_ONLY >> (last + 1 - sum) % 64 : 0;
    }
    self->wrong +=
        expansion.length != length || expansion.sum != sum - start || expansion.mask != mask;
    self->symbols++;
}

static bool check_chunk(void *context, pdx_chunk_job *job, pdx_error *err)
{
    (void)err;
    checker *self = context;
    pdx_chunk *chunk = &job->chunk;
    if (self->replay != NULL)
        pdx_replay_apply(self->replay, chunk);
    self->wrong += chunk->head.length_before != self->done;
    self->parts += chunk->head.length_before != 0;
    for (uint32_t i = 0, list = 0; i < chunk->head.count; i++) {
        if (chunk->symbols[i] != 0) {
            check_symbol(self, chunk->symbols[i]);
            continue;
        }
        self->wrong += chunk->lengths[list++] != self->all->lists[self->list].length;
        if (self->done == self->all->lists[self->list].length) {
            self->list++;
            self->done = 0;
        }
    }
    return true;
}

static checker check(const pdx_sequence *sequence, checker self)
{
    pdx_error err = {0};
    pdx_pass pass = {{1, NULL}, "check", &self, .finish = check_chunk};
    test_ok(pdx_sequence_pass(sequence, &pass, &err), &err);
    cr_assert_eq(self.list, self.all->count);
    cr_assert_eq(self.wrong, 0);
    return self;
}

Test(learn, expands_to_the_lists_at_any_thread_count)
{
    uint64_t parts = 0;
    for (uint64_t seed = 1; seed <= 12; seed++) {
        test_random random = {seed};
        test_lists all = {.documents = 100U << test_random_below(&random, 8)};
        test_lists_add_random(&all, &random, 25);
        uint32_t chunk_symbols = 64U << test_random_below(&random, 5);
        pdx_learn_options options = {.policy = {seed % 3 == 0 ? 40 : 1000, 2,
                                                test_random_below(&random, 2) * 50, seed % 4 == 0},
                                     .table_pairs = 64U << test_random_below(&random, 8)};
        uint64_t digests[2];
        for (unsigned run = 0; run < 2; run++) {
            trial self;
            options.pool.threads = 1 + 2 * run;
            learn(&self, &all, chunk_symbols, seed % 2 == 0, options);
            checker found = check(&self.sequence, (checker){&all, .grammar = &self.grammar});
            cr_assert_eq(found.symbols, self.sequence.symbols);
            cr_assert_gt(self.rounds.count, 1);
            parts += found.parts;
            digests[run] = XXH3_64bits(self.grammar.pairs, self.grammar.rules * sizeof(pdx_pair));
            release(&self);
        }
        cr_assert_eq(digests[0], digests[1]);
        test_lists_free(&all);
    }
    cr_assert_gt(parts, 0, "no list crossed a chunk");
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(learn, a_full_table_does_not_starve_late_lists)
{
    test_lists all = {.documents = 1000000};
    for (uint32_t i = 0; i < 200; i++)
        test_lists_add(&all, (uint32_t[]){i + 10, 5000 + 3 * i}, 2);
    for (uint32_t i = 0; i < 100; i++)
        test_lists_add(&all, (uint32_t[]){6, 15}, 2);
    trial self;
    learn(&self, &all, 60, false,
          (pdx_learn_options){{1, NULL}, {10, 2, 0, false}, .table_pairs = 16});
    cr_assert_eq(self.grammar.rules, 1);
    cr_assert_eq(self.sequence.symbols, 2 * 200 + 100);
    release(&self);
    test_lists_free(&all);
}

Test(learn, a_round_takes_at_most_k_pairs)
{
    test_random random = {7};
    test_lists all = {.documents = 4000};
    test_lists_add_random(&all, &random, 20);
    trial self;
    learn(&self, &all, 4096, false,
          (pdx_learn_options){{1, NULL}, {3, 2, 0, false}, .table_pairs = 10000});
    const uint32_t *ends = (void *)self.rounds.ends.data;
    cr_assert_gt(self.grammar.rules, 30);
    for (uint32_t round = 0; round < self.rounds.count; round++)
        cr_assert_leq(ends[round] - (round == 0 ? 0 : ends[round - 1]), 3);
    release(&self);
    test_lists_free(&all);
}

Test(replay, shortens_other_lists_and_keeps_them)
{
    pdx_error err = {0};
    test_random random = {3};
    test_lists sample = {.documents = 5000};
    test_lists other = {.documents = 5000};
    test_lists_add_random(&sample, &random, 30);
    test_lists_add_random(&other, &random, 30);
    trial self;
    learn(&self, &sample, 512, true,
          (pdx_learn_options){{2, NULL}, {500, 4, 25, false}, .table_pairs = 10000});
    pdx_sequence sequence = pdx_sequence_like(&self.sequence);
    test_lists_chunk(&other, &sequence, true);
    pdx_replay replay;
    test_ok(pdx_replay_create(&replay, &self.grammar, &self.rounds, self.grammar.rules - 1, &err),
            &err);
    cr_assert_lt(check(&sequence, (checker){&other, &self.grammar, .replay = &replay}).symbols,
                 sequence.symbols);
    pdx_replay_free(&replay);
    pdx_sequence_close(&sequence);
    release(&self);
    test_lists_free(&sample);
    test_lists_free(&other);
}

static size_t replace_one(uint32_t *symbols, size_t count, pdx_pair pair, uint32_t symbol)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        bool match = i + 1 < count && symbols[i] == pair.left && symbols[i + 1] == pair.right;
        symbols[kept++] = match ? symbol : symbols[i];
        i += match;
    }
    return kept;
}

Test(replacer, equals_replacing_rule_after_rule)
{
    enum { COUNT = 300, PAIRS = 7 };
    pdx_error err = {0};
    pdx_chunk chunk;
    test_ok(pdx_chunk_create(&chunk, COUNT, &err), &err);
    for (uint64_t seed = 1; seed <= 200; seed++) {
        test_random random = {seed};
        uint32_t expected[COUNT];
        uint32_t scratch[COUNT + 1];
        pdx_pair pairs[PAIRS];
        size_t count = chunk.head.count = COUNT;
        for (size_t i = 0; i < COUNT; i++)
            chunk.symbols[i] = expected[i] = 1 + test_random_below(&random, 3);
        for (uint32_t i = 0; i < PAIRS; i++) {
            uint32_t which = (uint32_t)(seed + i * (1 + seed % 2)) % 9;
            pairs[i] = (pdx_pair){1 + which / 3, 1 + which % 3};
            count = replace_one(expected, count, pairs[i], PDX_RULE + i);
        }
        pdx_replacer replacer;
        test_ok(pdx_replacer_create(&replacer, pairs, PAIRS, PDX_RULE, &err), &err);
        pdx_replacer_apply(&replacer, &chunk, scratch);
        cr_assert_eq(chunk.head.count, count);
        cr_assert_arr_eq(chunk.symbols, expected, count * sizeof *expected);
        pdx_replacer_free(&replacer);
    }
    pdx_chunk_free(&chunk);
}

Test(grammar, refuses_cycles_depth_and_large_sums)
{
    pdx_error err = {0};
    for (int fault = 0; fault < 5; fault++) {
        pdx_grammar grammar;
        test_ok(pdx_grammar_create(&grammar, 100, &err), &err);
        grammar.rules = PDX_MAX_RULE_HEIGHT + (fault == 1);
        for (uint32_t rule = 0; rule < grammar.rules; rule++)
            grammar.pairs[rule] = (pdx_pair){rule == 0 ? 1 : PDX_RULE + rule - 1, 2};
        if (fault == 2 || fault == 3)
            grammar.pairs[0].left = PDX_RULE + (fault == 2 ? 5 : 99);
        cr_assert_eq(pdx_grammar_derive(&grammar, fault == 4 ? 128 : 1000), fault == 0);
        pdx_grammar_free(&grammar);
    }
}
