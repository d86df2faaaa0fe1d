/* pairdex_search and pairdex_search_one: they check a search's options, divide the memory that the
 * open index leaves, and run the batch (src/query/batch). */
#include "api/search_options.h"
#include "base/budget.h"
#include "index/segment/coding_names.h"
#include "index/store/text_reader.h"
#include "query/batch/workers.h"
#include "query/rank/spread.h"

enum { DEFAULT_DEPTH = 64 };

static bool take_io_options(const pairdex_search_options *given, pdx_workers *workers,
                            pdx_error *err)
{
    static const char *const back_ends[] = {"uring", "pread"};
    size_t blocking = 0;
    if (!PDX_CHOOSE("back end", given->io, back_ends, &blocking, err))
        return false;
    workers->ring = !blocking;
    workers->depth = given->depth != 0 ? given->depth : DEFAULT_DEPTH;
    return workers->depth <= PDX_MAX_DEPTH ||
           pdx_fail(err, PDX_ERR_USAGE, "the depth is at most %d", PDX_MAX_DEPTH);
}

/* Sizes the workers and the queue by the memory plan, and returns the size of the cache. A `lone`
 * batch is known to have one query. */
static size_t divide_memory(const pairdex_index *open, const pairdex_search_options *given,
                            bool lone, pdx_workers *workers, pdx_queue_options *queue)
{
    pdx_search_budget plan = pdx_budget_search(&(pdx_search_demand){
        .usable_bytes = open->resources.memory_bytes,
        .resident_bytes = pdx_segments_resident_bytes(&open->index.segments),
        .block_bytes = open->index.manifest.settings.block_bytes,
        .threads = lone ? 1 : open->resources.threads,
        .depth = workers->ring && !lone ? workers->depth : 1,
        .matching = workers->matching,
        .task_extra_bytes = given->snippets || given->rm3 ? PDX_TEXT_READER_BYTES : 0,
        .cache_given = given->cache_given,
        .cache_bytes = given->cache_bytes,
    });
    workers->threads = plan.threads;
    workers->tasks = plan.tasks;
    workers->task_bytes = plan.task_bytes;
    workers->large_bytes = plan.large_bytes;
    queue->slots = lone ? 2 : plan.slots;
    workers->ahead_blocks = plan.ahead_blocks;
    queue->ids_bytes = plan.ids_bytes;
    queue->match_bytes = plan.match_bytes;
    if (given->cache_given && plan.cache_bytes < given->cache_bytes)
        pdx_notice(&queue->observer, "the cache is cut to %zu KiB to keep the memory cap",
                   plan.cache_bytes / PDX_KIB);
    return plan.cache_bytes;
}

/* Score bounds become resident at the first search that can use them. They take memory that the
 * cache of earlier searches may hold. */
static bool load_bounds(pairdex_index *open, const pairdex_search_options *given, pdx_error *err)
{
    if (open->has_bounds ||
        (given->top == 0 && open->index.manifest.settings.index_options != PDX_INDEX_POSITIONS))
        return true;
    pdx_equipment_free(atomic_exchange(&open->equipment, NULL));
    open->has_bounds = pdx_index_load_bounds(&open->index, err);
    return open->has_bounds;
}

static bool prepare(pairdex_index *open, const pairdex_search_options *given, pdx_workers *workers,
                    const pdx_queue_options *queue, double field_weights[PDX_MAX_FIELDS],
                    pdx_error *err)
{
    workers->index = &open->index;
    workers->literal = given->literal;
    workers->matching = queue->sink.match != NULL;
    workers->explaining = queue->sink.step != NULL;
    workers->direct_refused = open->wants_direct && !open->index.direct;
    return (queue->source.next != NULL ||
            pdx_fail(err, PDX_ERR_USAGE, "the search has no source")) &&
           pdx_api_query_options(given, &open->index, &workers->options, field_weights, err) &&
           (!(given->snippets || given->rm3) ||
            pdx_api_use_text(open, given->rm3 ? "--rm3" : "--snippets", err)) &&
           take_io_options(given, workers, err) && load_bounds(open, given, err);
}

static bool search(pairdex_index *index, bool lone, const pairdex_search_options *options,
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
    uint64_t start_nanos = pdx_now_nanos();
    pairdex_search_report done = {0};
    pdx_equipment_needs needs = {(uint32_t)index->index.manifest.settings.block_bytes,
                                 divide_memory(index, &given, lone, &workers, &queue),
                                 given.cache_given, 0};
    needs.threads = workers.threads;
    /* The handle has no equipment meanwhile, so a search from a callback makes its own. */
    workers.equipment = atomic_exchange(&index->equipment, NULL);
    if (pdx_equipment_fit(&workers.equipment, &needs, &err))
        workers.queue = pdx_queue_create(&queue, &err);
    if (workers.queue != NULL) {
        pdx_workers_run(&workers);
        done.queries = pdx_queue_close(workers.queue, &err);
        done.cache_bytes = workers.equipment->cache_bytes;
    }
    pdx_equipment_free(atomic_exchange(&index->equipment, workers.equipment));
    done.seconds = (double)(pdx_now_nanos() - start_nanos) / 1e9;
    done.io = workers.ring ? "io_uring" : "pread";
    done.direct = index->index.direct;
    done.threads = workers.threads;
    done.depth = workers.ring ? workers.depth : 1;
    done.resident_bytes = pdx_segments_resident_bytes(&index->index.segments);
    done.opening_bytes = pdx_index_loaded_bytes(&index->index);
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
