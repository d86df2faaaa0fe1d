/* Fits the pipeline into its share of the budget: first by smaller batches, and only then by fewer
 * threads. */
#include "index/writer/ingest_plan.h"

#include "base/budget.h"
#include "base/compiler.h"
#include "base/threads.h"
#include "extsort/inverter.h"
#include "input/reader.h"

#define LEAST_BATCH_BYTES (128 * PDX_KIB)
#define MOST_BATCH_BYTES PDX_MIB
/* The stack and allocator arena that a thread touches. */
#define THREAD_BYTES (128 * PDX_KIB)

static unsigned slots_for(unsigned threads)
{
    return threads == 1 ? 1 : 2 * threads;
}

/* A packet is largest for a text of short tokens that all differ. */
static size_t pipeline_bytes(pdx_index_options index_options, unsigned threads, size_t batch_bytes)
{
    size_t packet_bytes = (index_options == PDX_INDEX_POSITIONS ? 4 : 3) * batch_bytes;
    return slots_for(threads) * (pdx_batch_memory_bytes(batch_bytes) + packet_bytes) +
           threads * (pdx_inverter_memory_bytes(index_options, batch_bytes) + THREAD_BYTES);
}

pdx_ingest_plan pdx_ingest_plan_for(pdx_index_options index_options, unsigned threads,
                                    size_t memory_bytes)
{
    pdx_parse_budget budget = pdx_budget_parse(memory_bytes);
    pdx_ingest_plan plan = {
        .threads = PDX_CLAMP(threads, 1U, (unsigned)PDX_MAX_THREADS),
        .batch_bytes = MOST_BATCH_BYTES,
        .reader_bytes = budget.reader_bytes,
    };
    size_t rest = budget.rest_bytes;
    while (plan.batch_bytes > LEAST_BATCH_BYTES &&
           pipeline_bytes(index_options, plan.threads, plan.batch_bytes) > budget.batches_bytes)
        plan.batch_bytes /= 2;
    /* A second thread is worth more than reading ahead, and further ones are not. */
    while (plan.threads > 1 && pipeline_bytes(index_options, plan.threads, plan.batch_bytes) +
                                       (plan.threads > 2 ? budget.prefetch_bytes : 0) >
                                   budget.most_batches_bytes)
        plan.threads--;
    plan.slots = slots_for(plan.threads);
    size_t batches_bytes = pipeline_bytes(index_options, plan.threads, plan.batch_bytes);
    if (plan.threads > 1)
        plan.prefetch_bytes =
            PDX_MIN(budget.prefetch_bytes, budget.most_batches_bytes - batches_bytes);
    plan.sorter_bytes = rest - PDX_MIN(rest, batches_bytes + plan.prefetch_bytes);
    return plan;
}
