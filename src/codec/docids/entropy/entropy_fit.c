/* The pass between training and encoding for the `repair` codec. It brings every chunk to the
 * grammar as cut: by applying the rules if they were learned from a sample, or else by expanding
 * those past the cut. On the way it counts each category in its context, so that the codes fit
 * exactly what will be written. */
#include "base/memory.h"
#include "codec/docids/entropy/entropy_training.h"
#include "repair/replay.h"

typedef struct fitter {
    const pdx_sequence *sequence;
    const pdx_training *training;
    const pdx_entropy_model *model;
    pdx_replay replay;    /* applies the rules of a sample */
    uint64_t *histograms; /* one for each slot of the pool; they are added up at the end */
    uint32_t last_symbol; /* of the chunk before */
} fitter;

static void count_chunk(void *context, pdx_chunk_job *job)
{
    const fitter *self = context;
    pdx_chunk *chunk = &job->chunk;
    if (pdx_sequence_sets_aside(self->sequence, chunk))
        return;
    if (self->training->sampled)
        pdx_replay_apply(&self->replay, chunk);
    else
        pdx_chunk_unroll(chunk, &self->training->grammar, self->training->cut);
    pdx_entropy_count_chunk(self->model, chunk,
                            self->histograms + job->slot * self->model->table_entries);
}

/* A skip block may run on from one chunk into the next. So the first symbol of a list's later
 * part is counted again, in the context of the symbol before it, which is known only in turn. */
static bool count_seam(void *context, pdx_chunk_job *job, pdx_error *err)
{
    (void)err;
    fitter *self = context;
    const pdx_chunk *chunk = &job->chunk;
    if (chunk->head.sum_before != 0 && !pdx_sequence_sets_aside(self->sequence, chunk))
        pdx_entropy_count_one(self->model, chunk->head.whole_length, self->last_symbol,
                              chunk->symbols[0],
                              self->histograms + job->slot * self->model->table_entries);
    self->last_symbol = chunk->symbols[chunk->head.count - 2];
    return true;
}

bool pdx_entropy_fit(pdx_entropy_model *model, pdx_sequence *sequence, const pdx_training *training,
                     uint32_t documents, const pdx_worker_pool *pool, pdx_error *err)
{
    fitter self = {.sequence = sequence, .training = training, .model = model};
    pdx_pass pass = {*pool, "model", &self, count_chunk, .finish = count_seam};
    if (!pdx_entropy_model_create(model, &training->grammar, training->cut, training->counts,
                                  documents, err))
        return false;
    size_t entries = model->table_entries;
    self.histograms = pdx_alloc_array(pdx_worker_pool_slots(pool) * entries, sizeof(uint64_t), err);
    bool ok = self.histograms != NULL &&
              (!training->sampled || pdx_replay_create(&self.replay, &training->grammar,
                                                       &training->rounds, training->cut, err)) &&
              pdx_sequence_rewrite(sequence, &pass, err);
    for (size_t slot = 1; ok && slot < pdx_worker_pool_slots(pool); slot++)
        for (size_t i = 0; i < entries; i++)
            self.histograms[i] += self.histograms[slot * entries + i];
    if (ok)
        pdx_entropy_model_fit(model, self.histograms);
    pdx_replay_free(&self.replay);
    pdx_free(self.histograms);
    return ok;
}
