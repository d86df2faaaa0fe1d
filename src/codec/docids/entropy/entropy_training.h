/* Training for the `repair` codec: learning a grammar and cutting it, and then fitting the
 * Huffman codes to the symbols that remain. */
#ifndef PDX_CODEC_DOCIDS_ENTROPY_TRAINING_H
#define PDX_CODEC_DOCIDS_ENTROPY_TRAINING_H

#include "codec/docids/entropy/entropy_model.h"
#include "codec/docids/training.h"

/* Learns and cuts. Unless training->sampled comes out true, it rewrites the sequence with all the
 * rules, those past the cut included. training->counts are those under the cut. */
bool pdx_entropy_train(pdx_training *training, pdx_sequence *sequence,
                       const pdx_training_options *options, pdx_error *err);

/* Rewrites the sequence with just the rules before the cut, and makes the codes for it. The caller
 * frees the model, even on failure. */
bool pdx_entropy_fit(pdx_entropy_model *model, pdx_sequence *sequence, const pdx_training *training,
                     uint32_t documents, const pdx_worker_pool *pool, pdx_error *err);

typedef struct pdx_cut_cost {
    uint32_t rules; /* the cut */
    uint64_t cost;  /* in bits: codewords, model, and a charge for the time to decode */
} pdx_cut_cost;

/* Fills in the cost of each cut. `counts` are those of pdx_repair_count_rules. */
bool pdx_entropy_cost_cuts(const pdx_sequence *sequence, const pdx_grammar *grammar,
                           const uint64_t *counts, uint32_t documents, const pdx_worker_pool *pool,
                           pdx_cut_cost *cuts, size_t count, pdx_error *err);

#endif
