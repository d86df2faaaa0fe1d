/* The last steps of every batch of candidates, the dearest last: a phrase's positions are read only
 * for documents whose whole score is known to be good enough. */
#include "query/rank/ranker.h"

static void offer(pdx_ranker *run)
{
    const pdx_candidates *batch = run->batch;
    pdx_top *top = run->top;
    for (size_t i = 0; i < batch->count; i++)
        if (batch->scores[i] >= top->threshold)
            pdx_top_offer(top, batch->scores[i], run->ctx->number, batch->docs[i]);
    pdx_top_refresh(top);
}

void pdx_ranker_finish_batch(pdx_ranker *run, pdx_scorer *const *optional, size_t count)
{
    pdx_candidates *batch = run->batch;
    pdx_score to_come = pdx_sum_limits(optional, count);
    pdx_candidates_drop_deleted(batch, run->ctx->segment->deleted);
    for (size_t i = 0; i < count && batch->count > 0; i++) {
        to_come -= optional[i]->limit;
        if (optional[i]->limit > 0)
            pdx_candidates_add_optional(batch, optional[i], pdx_ranker_needed(run) - to_come);
    }
    for (size_t i = 0; i < run->finished && batch->count > 0; i++)
        pdx_candidates_exclude(batch, run->scorers[i]);
    if (run->filter != NULL && !run->filtered && batch->count > 0)
        pdx_candidates_filter(batch, run->filter, NULL, 0);
    offer(run);
    batch->count = 0;
    run->filtered = false;
}
