/* pairdex_search and pairdex_search_one: they check a search's options, divide the memory that the
 * open index leaves, and run the batch (src/query/batch). */
#include "api/handle.h"
#include "api/search_options.h"
#include "index/segment/coding_names.h"
#include "query/batch/workers.h"
#include "query/rank/best/spread.h"

static bool take_io_options(const pairdex_search_options *given, pdx_workers *workers,
                            pdx_error *err)
{
    static const char *const back_ends[] = {"uring", "pread"};
    size_t blocking = 0;
    if (!PDX_CHOOSE("back end", given->io, back_ends, &blocking, err))
        return false;
    workers->ring = !blocking;
    workers->depth = given->depth != 0 ? given->depth : PDX_DEFAULT_DEPTH;
    return workers->depth <= PDX_MAX_DEPTH ||
           pdx_fail(err, PDX_ERR_USAGE, "the depth is at most %d", PDX_MAX_DEPTH);
}

static bool prepare(const pairdex_index *open, const pairdex_search_options *given,
                    pdx_workers *workers, const pdx_queue_options *queue,
                    double field_weights[PDX_MAX_FIELDS], pdx_error *err)
{
    workers->index = &open->index;
    workers->literal = given->literal;
    workers->matching = queue->sink.match != NULL;
    workers->explaining = queue->sink.step != NULL;
    workers->direct_refused = open->direct_refused;
    return (queue->source.next != NULL ||
            pdx_fail(err, PDX_ERR_USAGE, "the search has no source")) &&
           pdx_api_query_options(given, &open->index, &workers->options, field_weights, err) &&
           take_io_options(given, workers, err);
}

static pdx_api_needs needs_of(const pairdex_search_options *given, const pdx_workers *workers)
{
    const char *text_purpose = given->snippets ? "--snippets" : NULL;
    return (pdx_api_needs){
        .bounds = given->top != 0 ||
                  workers->index->manifest.settings.index_options == PDX_INDEX_POSITIONS,
        .text_purpose = given->rm3 ? "--rm3" : text_purpose,
        .single = given->single,
        .demand = {.depth = workers->ring ? workers->depth : 1,
                   .matching = workers->matching,
                   .cache_given = given->cache_given,
                   .cache_bytes = given->cache_bytes},
    };
}

/* Returns how many queries were answered. */
static uint64_t run(const pairdex_search_options *given, pdx_workers *workers,
                    pdx_queue_options *queue, pdx_error *err)
{
    const pdx_search_budget *plan = &workers->lease.plan;
    queue->slots = plan->slots;
    queue->ids_bytes = plan->ids_bytes;
    queue->match_bytes = plan->match_bytes;
    queue->roomy_buffers = PDX_MIN(plan->roomy_slots, plan->slots);
    queue->roomy_bytes = plan->roomy_bytes;
    if (given->cache_given && plan->cache_bytes < given->cache_bytes)
        pdx_notice(&queue->observer, "the cache is cut to %zu KiB to keep the memory cap",
                   plan->cache_bytes / PDX_KIB);
    workers->queue = pdx_queue_create(queue, err);
    if (workers->queue == NULL)
        return 0;
    pdx_workers_run(workers);
    return pdx_queue_close(workers->queue, err);
}

static bool search(pairdex_index *index, bool single, const pairdex_search_options *options,
                   const pairdex_source *source, const pairdex_sink *sink,
                   pairdex_search_report *report, pairdex_error *error)
{
    pdx_error err = {0};
    pairdex_search_options given;
    pdx_queue_options queue = {.observer = index->resources.observer};
    pdx_workers workers = {0};
    double field_weights[PDX_MAX_FIELDS];
    if (!pdx_api_take(&given, sizeof given, options, &err) ||
        !pdx_api_take(&queue.source, sizeof queue.source, source, &err) ||
        !pdx_api_take(&queue.sink, sizeof queue.sink, sink, &err) ||
        !prepare(index, &given, &workers, &queue, field_weights, &err))
        return pdx_api_return(&err, error);
    given.single |= single;
    bool leased = pdx_api_lease(index, needs_of(&given, &workers), &workers.lease, &err);
    uint64_t start_nanos = pdx_now_nanos();
    pairdex_search_report done = {.queries = leased ? run(&given, &workers, &queue, &err) : 0};
    pdx_lease_end(&workers.lease);
    done.seconds = (double)(pdx_now_nanos() - start_nanos) / 1e9;
    done.io = workers.ring ? "io_uring" : "pread";
    done.direct = index->index.direct;
    done.threads = workers.lease.plan.threads;
    done.depth = workers.ring ? workers.depth : 1;
    done.cache_bytes = workers.lease.plan.cache_bytes;
    done.resident_bytes = index->resident_bytes;
    done.opening_bytes = index->opening_bytes;
    pdx_api_give(report, &done, sizeof done);
    return pdx_api_return(&err, error);
}

bool pairdex_search(pairdex_index *index, const pairdex_search_options *options,
                    const pairdex_source *source, const pairdex_sink *sink,
                    pairdex_search_report *report, pairdex_error *error)
{
    return search(index, false, options, source, sink, report, error);
}

static bool next_and_last(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    const char **text = context;
    if (*text != NULL)
        *query = (pairdex_query){.id = {"1", 1}, .text = {*text, strlen(*text)}};
    *text = NULL;
    return true;
}

bool pairdex_search_one(pairdex_index *index, const pairdex_search_options *options,
                        const char *text, const pairdex_sink *sink, pairdex_error *error)
{
    pairdex_source source = {sizeof source, (void *)&text, next_and_last, NULL};
    return search(index, true, options, &source, sink, NULL, error);
}

double pairdex_spread_score(pairdex_score_spread *spread, double score)
{
    pdx_spread state = {spread->previous, spread->tied};
    double rounded = pdx_spread_next(&state, score);
    *spread = (pairdex_score_spread){state.previous, state.tied};
    return rounded;
}
