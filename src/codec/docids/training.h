/* What the codecs with a grammar share of training. It has two steps: *learning* rules with
 * Re-Pair, and *cutting* the grammar, which keeps only its first rules. A late rule is used so
 * seldom that storing it costs more than it saves. */
#ifndef PDX_CODEC_DOCIDS_TRAINING_H
#define PDX_CODEC_DOCIDS_TRAINING_H

#include "repair/learn.h"

typedef struct pdx_training_options {
    uint32_t documents;       /* the number of documents in the segment */
    size_t memory_bytes;      /* the most that training may hold */
    pdx_worker_pool pool;     /* the threads of its passes */
    uint32_t pairs_per_round; /* the paper's k; 0 for the default */
    bool rules_given;         /* cut after `rules` rules, instead of looking for the best cut */
    uint32_t rules;
    bool provisional;        /* the segment will be merged, so a small sample will do */
    bool scanned;            /* queries decode most of each list, as on an index of impacts */
    uint32_t table_pairs;    /* for tests: the capacity of the pair table; 0 derives it */
    uint64_t sample_symbols; /* for tests: the size of the sample; 0 derives it */
} pdx_training_options;

/* Starts zeroed. Freeing a zeroed one is harmless. */
typedef struct pdx_training {
    pdx_grammar grammar; /* all the rules that were learned, those past the cut included */
    pdx_rounds rounds;   /* which round added which rules */
    uint64_t rounds_run; /* for `stats`; includes the rounds on a sample that was given up */
    uint32_t cut;        /* the number of rules to keep */
    bool sampled;        /* the rules come from a sample, and the sequence does not use them yet */
    uint64_t *counts;    /* how often each rule occurs in what it was learned from */
} pdx_training;

/* Creates an empty grammar, and fits `learning` to the options and the memory. The caller then
 * runs pdx_repair_learn, once or more. */
bool pdx_training_begin(pdx_training *training, const pdx_sequence *sequence,
                        const pdx_training_options *options, pdx_learn_options *learning,
                        pdx_error *err);
/* After learning: counts the rules' occurrences, and sets the cut to options->rules at most. */
bool pdx_training_end(pdx_training *training, const pdx_sequence *sequence,
                      const pdx_training_options *options, pdx_error *err);
/* Leaves it zeroed but for rounds_run, so that training can start over. */
void pdx_training_free(pdx_training *training);

#endif
