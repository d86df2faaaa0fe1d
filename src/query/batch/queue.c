/* A ring of slots that lets queries finish in any order and be delivered in input order, like the
 * reorder buffer of a processor.
 *
 * Queries are numbered as they are read, and query n lives in slot n % slots. With four slots:
 *
 *     delivered = 5     query 5 is running: it is the oldest, and may call the sink
 *                       query 6 is done, and its matches wait in its slot
 *                       query 7 is running
 *     taken = 8         one slot is free
 *
 * Whoever finishes query 5 delivers 5 and 6. Invariant: delivered <= taken <= delivered + slots.
 * The oldest query never waits for another, so the batch cannot deadlock. */
#include "query/batch/queue.h"

#include <pthread.h>

#include "base/memory.h"

/* No further query is read while the texts of those under way take this much. */
#define QUEUED_TEXT_BYTES (256 * PDX_KIB)
/* A slot keeps its buffer for the next query unless the text was longer than this. */
#define KEPT_TEXT_BYTES PDX_KIB

struct pdx_queue {
    pdx_queue_options options; /* the source, the sink and the sizes */
    pdx_slot *slots;           /* the ring of slots, which follows this structure in memory */
    pthread_mutex_t lock;      /* guards the members below, and is held during callbacks */
    pthread_cond_t changed;    /* wakes the threads in pdx_queue_sleep */
    uint64_t changes;          /* counts critical sections, so that a sleeper misses none */
    uint64_t taken;            /* the number of queries read from the source */
    size_t text_bytes;         /* the size of the ids and texts of the queries under way */
    bool closed;               /* no more queries will be read */
    bool draining;             /* none will be read until those under way are delivered */
    bool warned_of_phrases;    /* the notice that phrases run as AND has been sent */
    bool noticed;              /* pdx_queue_notice_once has sent its message */
    pdx_error failure;         /* the failure of the earliest query that failed */
    uint64_t failed_number;    /* that query's number, or UINT64_MAX while there is none */
    /* Waiting tasks poll these without the lock. */
    _Atomic uint64_t delivered; /* the number of queries whose answers the sink has had */
    atomic_bool worth_asking;   /* pdx_queue_take would get a query, or learn of the end */
    atomic_bool stopped;        /* every query before the failure has been delivered */
};

pdx_queue *pdx_queue_create(const pdx_queue_options *options, pdx_error *err)
{
    pdx_queue *queue = pdx_alloc(sizeof *queue + options->slots * sizeof(pdx_slot), err);
    if (queue != NULL)
        *queue = (pdx_queue){*options,
                             (pdx_slot *)(queue + 1),
                             PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP,
                             PTHREAD_COND_INITIALIZER,
                             .failed_number = UINT64_MAX,
                             .worth_asking = true};
    return queue;
}

uint64_t pdx_queue_close(pdx_queue *queue, pdx_error *err)
{
    uint64_t delivered = queue->delivered;
    for (size_t i = 0; i < queue->options.slots; i++) {
        pdx_buffer_free(&queue->slots[i].text);
        pdx_buffer_free(&queue->slots[i].matches);
    }
    pdx_error_adopt(err, &queue->failure);
    pdx_free(queue);
    return delivered;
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

void pdx_queue_notice_once(pdx_queue *queue, const char *message)
{
    pthread_mutex_lock(&queue->lock);
    if (!queue->noticed)
        pdx_notice(queue->options.observer, "%s", message);
    queue->noticed = true;
    pthread_mutex_unlock(&queue->lock);
}

static bool copy_query(pdx_slot *slot, const pairdex_query *query, pdx_error *err)
{
    slot->text.size = 0;
    if (!pdx_buffer_append(&slot->text, query->id.data, query->id.size, err) ||
        (query->text.size > 0 &&
         !pdx_buffer_append(&slot->text, query->text.data, query->text.size, err)))
        return false;
    const char *id = (const char *)slot->text.data;
    slot->query = (pairdex_query){
        {id, query->id.size}, {id + query->id.size, query->text.size}, query->literal};
    return true;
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

/* Reads the next query into its slot. At the source's end or failure it closes the queue. */
static pdx_slot *read_query(pdx_queue *queue)
{
    PDX_ASSERT(queue->taken - queue->delivered < queue->options.slots);
    const pairdex_source *source = &queue->options.source;
    pdx_slot *slot = &queue->slots[queue->taken % queue->options.slots];
    pairdex_query query = {0};
    pairdex_error error;
    pdx_error err;
    error.code = PAIRDEX_OK;
    err.code = PDX_OK;
    if (!source->next(source->context, &query, &error))
        adopt_source_error(&err, &error);
    else if (query.id.data != NULL && copy_query(slot, &query, &err)) {
        slot->number = queue->taken++;
        queue->text_bytes += slot->text.size;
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

pdx_slot *pdx_queue_take(pdx_queue *queue, pdx_task *task)
{
    for (;;) {
        pdx_task_await(task, is_set, &queue->worth_asking);
        pthread_mutex_lock(&queue->lock);
        pdx_slot *slot =
            !queue->closed && queue->worth_asking && may_read(queue) ? read_query(queue) : NULL;
        bool closed = queue->closed;
        leave(queue);
        if (slot != NULL || closed)
            return slot;
    }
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
    bool ok = true;
    for (size_t at = 0; ok && at < slot->matches.size;) {
        pairdex_match match;
        memcpy(&match, slot->matches.data + at, sizeof match);
        match.id.data = (const char *)slot->matches.data + at + sizeof match;
        at += sizeof match + match.id.size;
        ok = go_on(queue, sink->match(sink->context, &slot->query, &match));
    }
    slot->matches.size = 0;
    return ok;
}

bool pdx_queue_steps(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pdx_query_step *steps,
                     pdx_error *err)
{
    const pairdex_sink *sink = &queue->options.sink;
    if (!pdx_queue_await_turn(queue, slot, task, err))
        return false;
    pthread_mutex_lock(&queue->lock);
    bool ok = give_matches(queue, slot);
    for (; ok && steps != NULL; steps = steps->next) {
        pairdex_step step = {
            steps->segment,       steps->order,     steps->action,     pdx_api_text(steps->term),
            steps->codec,         steps->documents, steps->size_bytes, steps->blocks,
            steps->fetched_blocks};
        ok = go_on(queue, sink->step(sink->context, &slot->query, &step));
    }
    leave(queue);
    return ok || pdx_fail(err, PDX_ERR_CANCELLED, "interrupted");
}

bool pdx_queue_match(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pairdex_match *match,
                     pdx_error *err)
{
    pdx_buffer *out = &slot->matches;
    size_t size_bytes = sizeof *match + match->id.size;
    if ((out->size + size_bytes >= queue->options.match_bytes &&
         !pdx_queue_steps(queue, slot, task, NULL, err)) ||
        !pdx_buffer_reserve(out, size_bytes, err))
        return false;
    memcpy(out->data + out->size, match, sizeof *match);
    memcpy(out->data + out->size + sizeof *match, match->id.data, match->id.size);
    out->size += size_bytes;
    return true;
}

/* Gives the sink the rest of a finished query, and frees its slot. */
static bool deliver(pdx_queue *queue, pdx_slot *slot)
{
    const pairdex_sink *sink = &queue->options.sink;
    if (slot->lost_phrase && !queue->warned_of_phrases)
        pdx_notice(queue->options.observer,
                   "the index has no positions, so phrases run as AND; build it with --positions");
    queue->warned_of_phrases |= slot->lost_phrase;
    if (!give_matches(queue, slot) ||
        !go_on(queue, sink->done == NULL || sink->done(sink->context, &slot->query, &slot->result)))
        return false;
    slot->done = false;
    queue->text_bytes -= slot->text.size;
    if (slot->text.size > KEPT_TEXT_BYTES)
        pdx_buffer_free(&slot->text);
    if (slot->matches.capacity > 2 * queue->options.match_bytes)
        pdx_buffer_free(&slot->matches);
    return true;
}

void pdx_queue_finish(pdx_queue *queue, pdx_slot *slot, const pdx_error *failure)
{
    pthread_mutex_lock(&queue->lock);
    PDX_ASSERT(!slot->done);
    slot->done = true;
    if (pdx_failed(failure))
        fail_at(queue, slot->number, failure);
    for (uint64_t next = queue->delivered; next < PDX_MIN(queue->taken, queue->failed_number);
         queue->delivered = ++next) {
        slot = &queue->slots[next % queue->options.slots];
        if (!slot->done || !deliver(queue, slot))
            break;
    }
    leave(queue);
}
