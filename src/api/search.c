/* A search's options, and how it divides the memory that the index leaves. */
#include "query/search.h"

#include "base/memory.h"
#include "index/segment/coding_names.h"
#include "query/batch/workers.h"

enum { DEFAULT_DEPTH = 64, LEAST_SLOTS = 128 };

#define TASK_BYTES (512 * PDX_KIB)
/* A task's stack, its tokenizer, and the blocks of its vocabulary and ids. */
#define TASK_EXTRA_BYTES (128 * PDX_KIB)
#define LEAST_LARGE_BYTES (2 * PDX_MIB)
#define MOST_LARGE_BYTES (64 * PDX_MIB)

static bool take_query_options(const pairdex_search_options *given, const pdx_index *index,
                               pdx_query_options *options, pdx_error *err)
{
    static const char *const operators[] = {"and", "or"};
    static const char *const algorithms[] = {"auto",    "merge",   "skip",   "svs-seq",
                                             "svs-bin", "svs-exp", "lookup", "by"};
    size_t any_word = given->top != 0;
    size_t algorithm = PDX_INTERSECT_AUTO;
    size_t parts = PDX_MAX(given->parts, 1U);
    size_t segments = index->segments.count;
    if (!PDX_CHOOSE("operator", given->op, operators, &any_word, err) ||
        !PDX_CHOOSE("algorithm", given->intersect, algorithms, &algorithm, err))
        return false;
    *options = (pdx_query_options){any_word,
                                   (pdx_intersect)algorithm,
                                   given->top,
                                   given->exhaustive,
                                   given->bm25_given ? given->k1 : PDX_DEFAULT_K1,
                                   given->bm25_given ? given->b : PDX_DEFAULT_B,
                                   (given->part * segments + parts - 1) / parts,
                                   ((given->part + 1) * segments + parts - 1) / parts};
    if (!(options->k1 >= 0 && options->k1 <= 1e6 && options->b >= 0 && options->b <= 1))
        return pdx_fail(err, PDX_ERR_USAGE, "k1 must lie from 0 to 1000000, and b from 0 to 1");
    if (given->part >= parts)
        return pdx_fail(err, PDX_ERR_USAGE, "there is no part %u of %zu", given->part, parts);
    return pdx_query_options_check(index, options, err);
}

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

/* The oldest query, the tasks and the waiting answers take shares, and the cache has the rest. A
 * cache that is asked for comes before all but the least that the others need. Returns its size. */
static size_t divide_memory(const pairdex_index *open, const pairdex_search_options *given,
                            pdx_workers *workers, pdx_queue_options *queue)
{
    const pdx_resources *resources = &open->resources;
    size_t taken =
        pdx_segments_resident_bytes(&open->index.segments) + pdx_api_source_bytes(resources);
    size_t total = resources->memory_bytes - PDX_MIN(taken, resources->memory_bytes / 8 * 7);
    size_t cache = given->cache_given ? given->cache_bytes : total / 4;
    size_t rest = total - PDX_MIN(cache, total - PDX_MIN(total, 8 * LEAST_LARGE_BYTES));
    size_t task_bytes =
        TASK_BYTES + TASK_EXTRA_BYTES + 4 * open->index.manifest.settings.block_bytes;
    workers->task_bytes = TASK_BYTES;
    workers->large_bytes =
        PDX_CLAMP(rest / 8 * 5, LEAST_LARGE_BYTES, PDX_MAX(MOST_LARGE_BYTES, rest / 4));
    size_t most_tasks = PDX_MAX((rest - workers->large_bytes) / 4 * 3 / task_bytes, 1U);
    workers->threads = (unsigned)PDX_CLAMP(most_tasks, 1U, PDX_MAX(resources->threads, 1U));
    workers->tasks =
        workers->ring ? (unsigned)PDX_MIN(workers->depth, most_tasks / workers->threads) : 1;
    size_t tasks = (size_t)workers->threads * workers->tasks;
    size_t waiting_bytes = (rest - workers->large_bytes) / 4;
    queue->slots = PDX_MAX(4 * tasks, (size_t)LEAST_SLOTS);
    queue->match_bytes = workers->matching ? PDX_MIN(waiting_bytes / queue->slots, PDX_MIB) : 0;
    size_t used = workers->large_bytes + tasks * task_bytes + queue->slots * queue->match_bytes;
    size_t left = total - PDX_MIN(total, used);
    if (given->cache_given && cache > left)
        pdx_notice(&resources->observer, "the cache is cut to %zu KiB to keep the memory cap",
                   left / PDX_KIB);
    return given->cache_given ? PDX_MIN(cache, left) : left;
}

static bool prepare(pairdex_index *open, const pairdex_search_options *given, pdx_workers *workers,
                    const pdx_queue_options *queue, pdx_error *err)
{
    workers->index = &open->index;
    workers->literal = given->literal;
    workers->matching = queue->sink.match != NULL;
    workers->explaining = queue->sink.step != NULL;
    workers->direct_refused = open->wants_direct && !open->index.direct;
    return (queue->source.next != NULL ||
            pdx_fail(err, PDX_ERR_USAGE, "the search has no source")) &&
           take_query_options(given, &open->index, &workers->options, err) &&
           take_io_options(given, workers, err) &&
           ((given->top == 0 &&
             open->index.manifest.settings.index_options != PDX_INDEX_POSITIONS) ||
            pdx_index_load_bounds(&open->index, err));
}

bool pairdex_search(pairdex_index *index, const pairdex_search_options *options,
                    const pairdex_source *source, const pairdex_sink *sink,
                    pairdex_search_report *report, pairdex_error *error)
{
    pdx_error err = {0};
    pairdex_search_options given;
    pdx_queue_options queue = {.observer = &index->resources.observer};
    pdx_workers workers = {0};
    if (!pdx_api_take(&given, sizeof given, options, &err) ||
        !pdx_api_take(&queue.source, sizeof queue.source, source, &err) ||
        !pdx_api_take(&queue.sink, sizeof queue.sink, sink, &err) ||
        !prepare(index, &given, &workers, &queue, &err))
        return pdx_api_return(&err, error);
    uint64_t start_nanos = pdx_now_nanos();
    pairdex_search_report done = {.cache_bytes = divide_memory(index, &given, &workers, &queue)};
    workers.cache = pdx_cache_create((uint32_t)index->index.manifest.settings.block_bytes,
                                     done.cache_bytes, &err);
    workers.queue = workers.cache != NULL ? pdx_queue_create(&queue, &err) : NULL;
    if (workers.queue != NULL) {
        pdx_workers_run(&workers);
        done.queries = pdx_queue_close(workers.queue, &err);
    }
    pdx_cache_free(workers.cache);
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

static bool next_and_last(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    const char **text = context;
    if (*text != NULL)
        *query = (pairdex_query){{"1", 1}, {*text, strlen(*text)}, false};
    *text = NULL;
    return true;
}

bool pairdex_search_one(pairdex_index *index, const pairdex_search_options *options,
                        const char *text, const pairdex_sink *sink, pairdex_error *error)
{
    pairdex_source source = {sizeof source, (void *)&text, next_and_last, NULL};
    unsigned threads = index->resources.threads;
    index->resources.threads = 1;
    bool ok = pairdex_search(index, options, &source, sink, NULL, error);
    index->resources.threads = threads;
    return ok;
}
