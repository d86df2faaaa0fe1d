/* The worker pool of a batch. Each thread has a ring and runs tasks on it. Each task is a worker
 * with its own analyzer, arena and block counts, which takes a query from the queue, answers it and
 * takes the next. */
#include "query/batch/workers.h"

#include "base/memory.h"
#include "input/formats/limits.h"
#include "input/stream/encodings/utf8.h"
#include "query/search.h"

enum { SHOWN_ID_BYTES = 100 };

static _Thread_local unsigned searches_on_thread; /* those under way, one inside the other */

typedef struct thread_state {
    pdx_workers *all;      /* what all threads share */
    pdx_kit *kit;          /* the ring of this thread, and the tools of its first task */
    uint64_t seen_changes; /* the state of the queue when this thread last woke */
} thread_state;

typedef struct worker {
    const pdx_workers *all;  /* what all workers share */
    pdx_task *task;          /* the task that it runs as */
    pdx_slot *slot;          /* the query that it is answering */
    pdx_worker_tools *tools; /* its analyzer, fetch and arena */
    bool large;              /* its query holds the allowance for large ones */
    pdx_query *query;        /* the state of the query that it is answering */
    pdx_error err;           /* why the query failed */
} worker;

/* Called when a query outgrows a task's share of memory. It may go on once it is the oldest of its
 * batch and no other batch has a large query, so one allowance serves the whole index. A search
 * from a callback cannot wait for that, since the outer one may hold it. */
static bool widen(void *context, size_t needed_bytes, pdx_error *err)
{
    worker *self = context;
    const pdx_lease *lease = &self->all->lease;
    if (needed_bytes > lease->plan.large_bytes)
        return pdx_fail(
            err, PDX_ERR_LIMIT,
            "it needs more than the %zu MiB that the memory cap leaves a query; raise -S",
            lease->plan.large_bytes / PDX_MIB);
    self->tools->arena.allowed_bytes = lease->plan.large_bytes;
    if (!pdx_queue_await_turn(self->all->queue, self->slot, self->task, err))
        return false;
    if (!self->all->nested && !self->large) {
        pthread_mutex_lock(&lease->equipment->large);
        self->large = true;
    }
    return true;
}

static bool give_match(void *context, pdx_bytes id, uint64_t document, double score, pdx_error *err)
{
    const worker *self = context;
    return pdx_queue_match(self->all->queue, self->slot, self->task,
                           &(pdx_held_match){id, document, score, NULL}, err);
}

static bool give_match_with_snippet(void *context, pdx_bytes id, uint64_t document, double score,
                                    pdx_error *err)
{
    const worker *self = context;
    pdx_snippet snippet;
    return pdx_snippet_make(self->query, document, &snippet) &&
           pdx_queue_match(self->all->queue, self->slot, self->task,
                           &(pdx_held_match){id, document, score, &snippet}, err);
}

/* Puts the query's id before the error's message. */
static void name_query(const pairdex_query *query, pdx_error *err)
{
    pdx_error named = {0};
    pdx_error_set(&named, err->code, 0, "query %.*s: %s",
                  (int)PDX_MIN(query->id.size, (size_t)SHOWN_ID_BYTES), query->id.data,
                  err->message);
    *err = named;
}

/* Gives the query its slot's vector, if that has one. */
static bool take_vector(pdx_query *query, const pairdex_query *given)
{
    if (given->vector == NULL)
        return true;
    pdx_query_component *vector = pdx_query_take(query, (given->vector_size + 1) * sizeof *vector);
    for (size_t i = 0; vector != NULL && i < given->vector_size; i++)
        vector[i] =
            (pdx_query_component){pdx_api_bytes(given->vector[i].term), given->vector[i].weight};
    query->vector = vector;
    query->vector_size = given->vector_size;
    return vector != NULL;
}

static void answer(worker *self)
{
    const pdx_workers *all = self->all;
    pdx_slot *slot = self->slot;
    pdx_error *err = &self->err;
    uint64_t start_nanos = pdx_now_nanos();
    pdx_query query = {.index = all->index,
                       .options = &all->options,
                       .tokenizer = self->tools->tokenizer,
                       .fetch = &self->tools->fetch,
                       .arena = &self->tools->arena,
                       .explaining = all->explaining,
                       .text = self->tools->text,
                       .id = pdx_api_bytes(slot->query.id),
                       .err = err};
    pdx_bytes text = pdx_api_bytes(slot->query.text);
    pdx_buffer valid = {0};
    bool repaired = false;
    pdx_match_fn *give = all->options.snippets ? give_match_with_snippet : give_match;
    self->query = &query;
    pdx_fetch_reset(&self->tools->fetch);
    self->tools->arena.allowed_bytes = all->lease.plan.task_bytes;
    if (slot->too_long)
        pdx_error_set(err, PDX_ERR_LIMIT, 0, "it is too long (the limit is %d bytes)",
                      PDX_MAX_QUERY_BYTES);
    bool ok = !pdx_failed(err) && take_vector(&query, &slot->query) &&
              pdx_utf8_repair(&text, &valid, &repaired, err) &&
              pdx_query_run(&query, text, all->literal || slot->query.literal,
                            all->matching ? give : NULL, self);
    self->query = NULL;
    pdx_fetch_settle(query.fetch);
    slot->result = pdx_api_result(&query.fetch->counts, start_nanos);
    slot->result.hits = query.hits;
    slot->result.full_list_blocks = query.full_list_blocks;
    slot->lost_phrase = query.lost_phrase;
    slot->flags = err->code == PDX_ERR_LIMIT ? 0 : query.flags;
    if (ok && all->explaining)
        (void)pdx_queue_steps(all->queue, slot, self->task, query.steps, err);
    if (err->code == PDX_ERR_LIMIT)
        name_query(&slot->query, err);
    pdx_buffer_free(&valid);
    pdx_arena_rewind(&self->tools->arena, (pdx_arena_mark){0});
    if (self->large)
        pthread_mutex_unlock(&all->lease.equipment->large);
    self->large = false;
}

/* `ring_refusal` is an errno, or 0. */
static void report_fallbacks(pdx_workers *all, int ring_refusal)
{
    pdx_error notice;
    if (ring_refusal != 0)
        all->ring = false;
    if (pdx_equipment_note_refusals(all->lease.equipment, ring_refusal, all->direct_refused,
                                    &notice))
        pdx_queue_notice(all->queue, notice.message);
}

/* For a ring that opened, but whose reads the kernel does not take. */
static void report_ring_failure(void *context)
{
    thread_state *thread = context;
    report_fallbacks(thread->all, pdx_ring_failure(thread->kit->ring));
}

/* Points tools, which may come from an earlier search, at this worker. */
static void take_up(worker *self, pdx_worker_tools *tools)
{
    self->tools = tools;
    tools->fetch.cache = self->all->lease.cache;
    tools->fetch.task = self->task;
    tools->fetch.most_ahead =
        pdx_task_ring(self->task) != NULL ? self->all->lease.plan.ahead_blocks : 0;
    tools->arena.widen = widen;
    tools->arena.context = self;
}

/* Makes what a worker needs only once it has a query. */
static bool equip(worker *self)
{
    const pdx_query_options *options = &self->all->options;
    pdx_worker_tools *tools = self->tools;
    if (tools->tokenizer == NULL)
        tools->tokenizer = pdx_tokenizer_create(self->all->index->manifest.analyzer, &self->err);
    if (options->snippets || options->feedback.enabled)
        (void)pdx_worker_tools_read_text(tools, &self->err);
    return !pdx_failed(&self->err);
}

static void run_task(void *context, pdx_task *task)
{
    thread_state *thread = context;
    const pdx_workers *all = thread->all;
    pdx_worker_tools own = {0};
    pdx_worker_tools *tools = pdx_task_is_host(task) ? &thread->kit->tools : &own;
    worker self = {.all = all, .task = task};
    take_up(&self, tools);
    while (!pdx_failed(&self.err) && (self.slot = pdx_queue_take(all->queue, task)) != NULL) {
        if (equip(&self))
            answer(&self);
        pdx_queue_finish(all->queue, self.slot, task, &self.err);
        if (self.err.code == PDX_ERR_LIMIT)
            self.err.code = PDX_OK;
        if (all->ring && pdx_task_ring(task) == NULL)
            pdx_task_call_on_thread(task, report_ring_failure, context);
        pdx_task_share(task);
    }
    pdx_worker_tools_free(&own);
}

static void sleep_thread(void *context)
{
    thread_state *thread = context;
    pdx_queue_sleep(thread->all->queue, &thread->seen_changes);
}

static void run_thread(void *argument)
{
    pdx_kit *kit = argument;
    pdx_workers *all = kit->batch;
    thread_state thread = {all, .kit = kit};
    pdx_error err = {0};
    int refusal = 0;
    bool ring = all->ring;
    searches_on_thread++;
    if (!ring || pdx_kit_open_ring(kit, all->depth, &refusal, &err)) {
        report_fallbacks(all, refusal);
        (void)pdx_tasks_run(&(pdx_tasks_options){ring ? kit->ring : NULL, all->depth,
                                                 all->lease.plan.tasks, &thread, run_task,
                                                 sleep_thread},
                            &err);
    }
    searches_on_thread--;
    if (pdx_failed(&err))
        pdx_queue_fail(all->queue, &err);
}

/* A thread that cannot be started only costs speed. */
void pdx_workers_run(pdx_workers *workers)
{
    pdx_kit *own = workers->lease.kits;
    workers->nested = searches_on_thread > 0;
    /* A refusal may pass, but asking again at each single query would cost more than the query. */
    if (workers->lease.equipment->ring_refused && workers->lease.plan.tasks == 1)
        workers->ring = false;
    own->batch = workers;
    for (pdx_kit *kit = own->next; kit != NULL; kit = kit->next) {
        kit->batch = workers;
        (void)pdx_standby_begin(&kit->standby, run_thread, kit);
    }
    run_thread(own);
    for (pdx_kit *kit = own->next; kit != NULL; kit = kit->next)
        pdx_standby_await(&kit->standby);
}
