/* A ring of slots that lets queries finish in any order and be delivered in input order, like the
 * reorder buffer of a processor.
 *
 * Queries are numbered as they are read, and take the slots in rotation. With four slots:
 *
 *     delivered = 5     query 5 is running: it is the oldest, and may call the sink
 *                       query 6 is done, and its matches wait in its slot
 *                       query 7 is running
 *     taken = 8         one slot is free
 *
 * Whoever finishes query 5 delivers 5 and 6. Invariant: delivered <= taken <= delivered + slots.
 * The oldest query never waits for another, so the batch cannot deadlock.
 *
 * There are slots for many queries in flight, so each has little room for matches. But while blocks
 * are in memory only a few are in use. So a query borrows a *roomy* buffer if one is free, and then
 * need not wait for its turn with a long ranking. The one that was given back last is still in the
 * processor's cache. For the same reason the rotation starts again whenever the queue is empty. */
#include "query/batch/queue.h"

#include <inttypes.h>
#include <pthread.h>

#include "base/memory.h"
#include "query/batch/doubts.h"

/* No further query is read while the texts of those under way take this much. */
#define QUEUED_TEXT_BYTES (256 * PDX_KIB)
/* A slot keeps its buffer for the next query unless the text was longer than this. */
#define KEPT_TEXT_BYTES PDX_KIB

struct pdx_queue {
    pdx_queue_options options; /* the source, the sink and the sizes */
    pdx_slot *slots;           /* the ring of slots, which follows this structure in memory */
    pthread_mutex_t lock;      /* guards the members below, and is held during callbacks */
    pthread_cond_t changed;    /* wakes the threads in pdx_queue_sleep */
    pdx_buffer *roomy;       /* a stack of the roomy buffers that are free; it follows the slots */
    size_t free_roomy;       /* its height */
    uint64_t changes;        /* counts the calls of `leave`, so that a sleeper misses none */
    uint64_t taken;          /* the number of queries read from the source */
    uint64_t origin;         /* the number of the query that last began a rotation */
    size_t used_slots;       /* the slots from this one on have never been used */
    size_t text_bytes;       /* the size of the ids and texts of the queries under way */
    bool closed;             /* no more queries will be read */
    bool draining;           /* none will be read until those under way are delivered */
    bool warned_of_phrases;  /* the notice that phrases run as AND has been sent */
    uint64_t refusals;       /* the queries that were past a limit */
    pdx_error first_refusal; /* why the first of them was refused */
    pdx_doubts doubts;       /* what is odd about the queries delivered */
    pdx_error failure;       /* the failure of the earliest query that failed */
    uint64_t failed_number;  /* that query's number, or UINT64_MAX while there is none */
    /* Waiting tasks poll these without the lock. */
    _Atomic uint64_t delivered; /* the number of queries whose answers the sink has had */
    atomic_bool worth_asking; /* the queue has room for a query and is not draining, or is closed */
    atomic_bool stopped;      /* there is a failure, and every query before it has been delivered */
};

pdx_queue *pdx_queue_create(const pdx_queue_options *options, pdx_error *err)
{
    pdx_queue *queue = pdx_alloc(sizeof *queue + options->slots * sizeof(pdx_slot) +
                                     options->roomy_buffers * sizeof(pdx_buffer),
                                 err);
    if (queue != NULL)
        *queue = (pdx_queue){*options,
                             (pdx_slot *)(queue + 1),
                             PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP,
                             PTHREAD_COND_INITIALIZER,
                             (pdx_buffer *)((pdx_slot *)(queue + 1) + options->slots),
                             options->roomy_buffers,
                             .doubts.ids.left_bytes = options->ids_bytes,
                             .failed_number = UINT64_MAX,
                             .worth_asking = true};
    return queue;
}

static void conclude(const pdx_queue *queue, pdx_error *err)
{
    pdx_error_adopt(err, &queue->failure);
    if (pdx_failed(err))
        return;
    if (queue->options.observer.notice != NULL)
        pdx_doubts_tell(&queue->doubts, &queue->options.observer);
    if (queue->options.sink.refused != NULL)
        return;
    if (queue->refusals > 1)
        pdx_error_set(err, PDX_ERR_LIMIT, 0, "%" PRIu64 " queries are past a limit, such as %s",
                      queue->refusals, queue->first_refusal.message);
    pdx_error_adopt(err, &queue->first_refusal);
}

uint64_t pdx_queue_close(pdx_queue *queue, pdx_error *err)
{
    uint64_t answered = queue->delivered - queue->refusals;
    conclude(queue, err);
    pdx_doubts_free(&queue->doubts);
    for (size_t i = 0; i < queue->used_slots; i++) {
        pdx_buffer_free(&queue->slots[i].text);
        pdx_buffer_free(&queue->slots[i].matches);
    }
    for (size_t i = 0; i < queue->free_roomy; i++)
        pdx_buffer_free(&queue->roomy[i]);
    pdx_free(queue);
    return answered;
}

/* Ends a critical section: updates the flags that waiting tasks poll, and wakes sleeping threads.
 */
static void leave(pdx_queue *queue)
{
    uint64_t waiting = queue->taken - queue->delivered;
    queue->draining &= waiting > 0;
    atomic_store_explicit(&queue->worth_asking,
                          queue->closed || (!queue->draining && waiting < queue->options.slots &&
                                            queue->text_bytes < QUEUED_TEXT_BYTES),
                          memory_order_release);
    if (queue->delivered >= queue->failed_number)
        queue->stopped = true;
    queue->changes++;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

void pdx_queue_sleep(pdx_queue *queue, uint64_t *seen)
{
    pthread_mutex_lock(&queue->lock);
    while (queue->changes == *seen)
        pthread_cond_wait(&queue->changed, &queue->lock);
    *seen = queue->changes;
    pthread_mutex_unlock(&queue->lock);
}

/* Ends the batch before query `number`, unless an earlier query has failed. */
static void fail_at(pdx_queue *queue, uint64_t number, const pdx_error *failure)
{
    queue->closed = true;
    if (number < queue->failed_number) {
        queue->failed_number = number;
        queue->failure = *failure;
    }
}

/* Passes on what a callback returned. False cancels the batch at the query being delivered. */
static bool go_on(pdx_queue *queue, bool verdict)
{
    if (!verdict)
        fail_at(queue, queue->delivered, &(pdx_error){PDX_ERR_CANCELLED, 0, "interrupted"});
    return verdict;
}

void pdx_queue_fail(pdx_queue *queue, const pdx_error *failure)
{
    pthread_mutex_lock(&queue->lock);
    fail_at(queue, queue->taken, failure);
    leave(queue);
}

void pdx_queue_notice(pdx_queue *queue, const char *message)
{
    pthread_mutex_lock(&queue->lock);
    pdx_notice(&queue->options.observer, "%s", message);
    pthread_mutex_unlock(&queue->lock);
}

/* A source that fails without giving a cause has cancelled the batch. */
static void adopt_source_error(pdx_error *err, const pairdex_error *error)
{
    if (error->code == PAIRDEX_OK) {
        pdx_error_set(err, PDX_ERR_CANCELLED, 0, "interrupted");
        return;
    }
    pdx_error_set(err, (pdx_code)error->code, 0, "%.*s", PDX_MESSAGE_BYTES - 1, error->message);
    err->system_errno = error->system_errno;
}

static pdx_slot *slot_of(const pdx_queue *queue, uint64_t number)
{
    return &queue->slots[(number - queue->origin) % queue->options.slots];
}

static void lend_room(pdx_queue *queue, pdx_slot *slot)
{
    slot->borrows = queue->free_roomy > 0;
    slot->match_bytes = slot->borrows ? queue->options.roomy_bytes : queue->options.match_bytes;
    if (slot->borrows) {
        pdx_buffer_free(&slot->matches);
        slot->matches = queue->roomy[--queue->free_roomy];
    }
}

static void take_room_back(pdx_queue *queue, pdx_slot *slot)
{
    if (slot->matches.capacity > 2 * slot->match_bytes)
        pdx_buffer_free(&slot->matches);
    if (slot->borrows) {
        queue->roomy[queue->free_roomy++] = slot->matches;
        slot->matches = (pdx_buffer){0};
    }
}

/* Reads the next query into its slot. At the source's end or failure it closes the queue. */
static pdx_slot *read_query(pdx_queue *queue)
{
    PDX_ASSERT(queue->taken - queue->delivered < queue->options.slots);
    const pairdex_source *source = &queue->options.source;
    if (queue->taken == queue->delivered)
        queue->origin = queue->taken;
    pdx_slot *slot = slot_of(queue, queue->taken);
    queue->used_slots = PDX_MAX(queue->used_slots, (size_t)(slot - queue->slots) + 1);
    pairdex_query query = {0};
    pairdex_error error;
    pdx_error err;
    error.code = PAIRDEX_OK;
    err.code = PDX_OK;
    if (!source->next(source->context, &query, &error))
        adopt_source_error(&err, &error);
    else if (query.id.data != NULL && pdx_slot_copy_query(slot, &query, &err)) {
        slot->number = queue->taken++;
        queue->text_bytes += slot->text.size;
        lend_room(queue, slot);
        return slot;
    }
    queue->closed = true;
    if (pdx_failed(&err))
        fail_at(queue, queue->taken, &err);
    return NULL;
}

/* Whether to call the source. One that might block, such as a pipe, is called only after every
 * earlier answer has been delivered and the sink has had its chance to flush them. */
static bool may_read(pdx_queue *queue)
{
    const pairdex_source *source = &queue->options.source;
    const pairdex_sink *sink = &queue->options.sink;
    if (source->ready == NULL || source->ready(source->context))
        return true;
    queue->draining = queue->taken != queue->delivered;
    return !queue->draining && go_on(queue, sink->idle == NULL || sink->idle(sink->context));
}

static bool is_set(const void *flag)
{
    return *(const atomic_bool *)flag;
}

/* The arguments and results of work that a task has done on its thread's stack. */
typedef struct errand {
    pdx_queue *queue;            /* the queue to work on */
    pdx_slot *slot;              /* the query concerned, or the one that was taken */
    const pdx_query_step *steps; /* for give_part: the steps to give after the matches */
    const pdx_error *failure;    /* for finish: how the query ended */
    bool go_on;                  /* the result: whether the batch goes on */
} errand;

static void try_taking(void *argument)
{
    errand *work = argument;
    pdx_queue *queue = work->queue;
    pthread_mutex_lock(&queue->lock);
    if (!queue->closed && queue->worth_asking && may_read(queue))
        work->slot = read_query(queue);
    work->go_on = !queue->closed;
    leave(queue);
}

pdx_slot *pdx_queue_take(pdx_queue *queue, pdx_task *task)
{
    errand work = {queue, .go_on = true};
    while (work.slot == NULL && work.go_on) {
        pdx_task_await(task, is_set, &queue->worth_asking);
        pdx_task_call_on_thread(task, try_taking, &work);
    }
    return work.slot;
}

typedef struct turn {
    const pdx_queue *queue; /* the queue that a query waits in */
    uint64_t number;        /* the number of that query */
} turn;

static bool has_come(const void *argument)
{
    const turn *mine = argument;
    return mine->queue->delivered == mine->number || mine->queue->stopped;
}

bool pdx_queue_await_turn(pdx_queue *queue, const pdx_slot *slot, pdx_task *task, pdx_error *err)
{
    pdx_task_await(task, has_come, &(turn){queue, slot->number});
    return !queue->stopped || pdx_fail(err, PDX_ERR_CANCELLED, "interrupted");
}

/* Empties the slot's buffer of matches into the sink. */
static bool give_matches(pdx_queue *queue, pdx_slot *slot)
{
    const pairdex_sink *sink = &queue->options.sink;
    pairdex_match match = {0};
    bool ok = true;
    for (size_t at = 0; ok && at < slot->matches.size;) {
        at = pdx_slot_read_match(slot, at, &match);
        ok = go_on(queue, sink->match(sink->context, &slot->query, &match));
    }
    slot->matches.size = 0;
    return ok;
}

/* Gives the sink part of the answer to the oldest query, which is still running. */
static void give_part(void *argument)
{
    errand *work = argument;
    pdx_queue *queue = work->queue;
    const pairdex_sink *sink = &queue->options.sink;
    pthread_mutex_lock(&queue->lock);
    work->go_on = give_matches(queue, work->slot);
    for (const pdx_query_step *at = work->steps; work->go_on && at != NULL; at = at->next) {
        pairdex_step step = {
            at->segment,   at->order,      at->action, pdx_api_text(at->term), at->codec,
            at->documents, at->size_bytes, at->blocks, at->fetched_blocks};
        work->go_on = go_on(queue, sink->step(sink->context, &work->slot->query, &step));
    }
    leave(queue);
}

bool pdx_queue_steps(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pdx_query_step *steps,
                     pdx_error *err)
{
    errand work = {queue, slot, .steps = steps};
    if (!pdx_queue_await_turn(queue, slot, task, err))
        return false;
    pdx_task_call_on_thread(task, give_part, &work);
    return work.go_on || pdx_fail(err, PDX_ERR_CANCELLED, "interrupted");
}

/* It stays out of pdx_queue_match, whose usual path then has no registers to save. */
__attribute__((noinline)) static bool make_room_and_add(pdx_queue *queue, pdx_slot *slot,
                                                        pdx_task *task, const pdx_held_match *match,
                                                        pdx_error *err)
{
    size_t snippet_bytes = match->snippet != NULL ? pdx_slot_snippet_bytes(match->snippet) : 0;
    size_t size_bytes = sizeof(pdx_match_head) + match->id.size + snippet_bytes;
    if ((slot->matches.size + size_bytes >= slot->match_bytes &&
         !pdx_queue_steps(queue, slot, task, NULL, err)) ||
        !pdx_buffer_reserve(&slot->matches, size_bytes, err))
        return false;
    pdx_slot_add_match(slot, match, snippet_bytes);
    return true;
}

bool pdx_queue_match(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pdx_held_match *match,
                     pdx_error *err)
{
    size_t end = slot->matches.size + sizeof(pdx_match_head) + match->id.size;
    if (match->snippet != NULL || end >= slot->match_bytes || end > slot->matches.capacity)
        return make_room_and_add(queue, slot, task, match, err);
    pdx_slot_add_match(slot, match, 0);
    return true;
}

static bool give_answer(pdx_queue *queue, pdx_slot *slot)
{
    const pairdex_sink *sink = &queue->options.sink;
    if (slot->lost_phrase && !queue->warned_of_phrases)
        pdx_notice(&queue->options.observer,
                   "the index has no positions, so phrases run as AND; build it with --positions");
    queue->warned_of_phrases |= slot->lost_phrase;
    return give_matches(queue, slot) &&
           go_on(queue,
                 sink->done == NULL || sink->done(sink->context, &slot->query, &slot->result));
}

static bool give_refusal(pdx_queue *queue, pdx_slot *slot)
{
    const pairdex_sink *sink = &queue->options.sink;
    pairdex_error error = {.code = PAIRDEX_ERROR_LIMIT};
    memcpy(error.message, slot->matches.data, slot->matches.size);
    slot->matches.size = 0;
    pdx_error_set(&queue->first_refusal, PDX_ERR_LIMIT, 0, "%s", error.message);
    if (sink->refused == NULL)
        pdx_notice(&queue->options.observer, "%s", error.message);
    else if (!go_on(queue, sink->refused(sink->context, &slot->query, &error)))
        return false;
    queue->refusals++;
    return true;
}

/* Doubts are gathered only for a caller who takes notices. */
static bool note_doubts(pdx_queue *queue, const pdx_slot *slot)
{
    pdx_error err;
    err.code = PDX_OK;
    if (queue->options.observer.notice == NULL ||
        pdx_doubts_note(&queue->doubts, &slot->query, slot->flags, &err))
        return true;
    fail_at(queue, slot->number, &err);
    return false;
}

/* Gives the sink the rest of a finished query, and frees its slot. */
static bool deliver(pdx_queue *queue, pdx_slot *slot)
{
    if (!note_doubts(queue, slot) ||
        !(slot->refused ? give_refusal(queue, slot) : give_answer(queue, slot)))
        return false;
    slot->done = false;
    queue->text_bytes -= slot->text.size;
    if (slot->text.size > KEPT_TEXT_BYTES)
        pdx_buffer_free(&slot->text);
    take_room_back(queue, slot);
    return true;
}

/* Replaces the matches that a query has gathered by the reason why it has no answer. */
static void refuse(pdx_queue *queue, pdx_slot *slot, const char *message)
{
    pdx_error err = {0};
    slot->matches.size = 0;
    if (!pdx_buffer_append(&slot->matches, message, strlen(message), &err))
        fail_at(queue, slot->number, &err);
}

static void finish(void *argument)
{
    const errand *work = argument;
    pdx_queue *queue = work->queue;
    pdx_slot *slot = work->slot;
    pthread_mutex_lock(&queue->lock);
    PDX_ASSERT(!slot->done);
    slot->done = true;
    slot->refused = work->failure->code == PDX_ERR_LIMIT;
    if (slot->refused)
        refuse(queue, slot, work->failure->message);
    else if (pdx_failed(work->failure))
        fail_at(queue, slot->number, work->failure);
    for (uint64_t next = queue->delivered; next < PDX_MIN(queue->taken, queue->failed_number);
         queue->delivered = ++next) {
        slot = slot_of(queue, next);
        if (!slot->done || !deliver(queue, slot))
            break;
    }
    leave(queue);
}

void pdx_queue_finish(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pdx_error *failure)
{
    pdx_task_call_on_thread(task, finish, &(errand){queue, slot, .failure = failure});
}
