/* Finds a codec's grammar and cuts it. */
#ifndef PDX_CODEC_DOCIDS_TRAINING_H
#define PDX_CODEC_DOCIDS_TRAINING_H

#include "codec/docids/entropy_model.h"
#include "codec/layout/list_writer.h"
#include "repair/replay.h"

/* Freeing a zeroed one is harmless. */
typedef struct pdx_training {
    pdx_grammar grammar;
    pdx_rounds rounds;
    uint64_t rounds_run; /* those on a sample that was given up included */
    uint32_t cut;
    bool sampled;     /* the sequence itself is still to be rewritten with the rules */
    uint64_t *counts; /* for `repair`: the occurrences of the rules before the cut */
} pdx_training;

/* Unless training->sampled, it rewrites the sequence with all the rules, cut or not. */
bool pdx_train(pdx_training *training, pdx_sequence *sequence,
               const pdx_list_writer_options *options, const pdx_worker_pool *pool, pdx_error *err);
void pdx_training_free(pdx_training *training);

/* What a cut of the `repair` codec costs, in bits: codes, dictionary, tables, and a charge for each
 * symbol's share of samples and decoding time. */
typedef struct pdx_cut_cost {
    uint32_t rules;
    uint64_t cost;
} pdx_cut_cost;

/* Codes the sequence under each cut. `counts` are those of pdx_repair_count_rules. */
bool pdx_entropy_cost_cuts(const pdx_sequence *sequence, const pdx_grammar *grammar,
                           const uint64_t *counts, uint32_t documents, const pdx_worker_pool *pool,
                           pdx_cut_cost *cuts, size_t count, pdx_error *err);

#endif
