/* Fits the pipeline into its share of the budget: first by smaller batches, and only then by fewer
 * threads. */
#include "index/writer/ingest/ingest_plan.h"

#include "base/budget.h"
#include "base/compiler.h"
#include "base/threads.h"
#include "index/ids/id_writer.h"
#include "index/store/text_writer.h"
#include "input/reader.h"

#define LEAST_BATCH_BYTES (128 * PDX_KIB)
#define MOST_BATCH_BYTES PDX_MIB
/* The stack and allocator arena that a thread touches. */
#define THREAD_BYTES (128 * PDX_KIB)

static unsigned slots_for(unsigned threads)
{
    return threads == 1 ? 1 : 2 * threads;
}

/* A packet is largest for a text of short tokens that all differ. Such a token takes 3 bytes of the
 * batch or more, and its field's name stands before it. */
static size_t packet_bytes(const pdx_inversion *how, size_t batch_bytes)
{
    size_t name_bytes = 0;
    for (uint32_t field = 0; how->fields != NULL && field < how->fields->count; field++)
        name_bytes = PDX_MAX(name_bytes, pdx_field_name(how->fields, field).size + 1);
    return (how->index_options == PDX_INDEX_POSITIONS ? 4 : 3) * batch_bytes +
           name_bytes * batch_bytes / 3;
}

static size_t pipeline_bytes(const pdx_inversion *how, unsigned threads, size_t batch_bytes)
{
    return slots_for(threads) *
               (pdx_batch_memory_bytes(batch_bytes) + packet_bytes(how, batch_bytes)) +
           threads * (pdx_batch_inverter_memory_bytes(how, batch_bytes) + THREAD_BYTES);
}

pdx_ingest_plan pdx_ingest_plan_for(const pdx_inversion *how, bool storing, unsigned threads,
                                    size_t memory_bytes)
{
    pdx_parse_budget budget = pdx_budget_parse(memory_bytes);
    pdx_ingest_plan plan = {
        .threads = PDX_CLAMP(threads, 1U, (unsigned)PDX_MAX_THREADS),
        .batch_bytes = MOST_BATCH_BYTES,
        .reader_bytes = budget.reader_bytes,
    };
    size_t rest = budget.rest_bytes - (storing ? PDX_TEXT_WRITER_BYTES + PDX_ID_WRITER_BYTES : 0);
    while (plan.batch_bytes > LEAST_BATCH_BYTES &&
           pipeline_bytes(how, plan.threads, plan.batch_bytes) > budget.batches_bytes)
        plan.batch_bytes /= 2;
    /* A second thread is worth more than reading ahead, and further ones are not. */
    while (plan.threads > 1 && pipeline_bytes(how, plan.threads, plan.batch_bytes) +
                                       (plan.threads > 2 ? budget.prefetch_bytes : 0) >
                                   budget.most_batches_bytes)
        plan.threads--;
    plan.slots = slots_for(plan.threads);
    size_t batches_bytes = pipeline_bytes(how, plan.threads, plan.batch_bytes);
    if (plan.threads > 1)
        plan.prefetch_bytes =
            PDX_MIN(budget.prefetch_bytes, budget.most_batches_bytes - batches_bytes);
    plan.sorter_bytes = rest - PDX_MIN(rest, batches_bytes + plan.prefetch_bytes);
    return plan;
}
