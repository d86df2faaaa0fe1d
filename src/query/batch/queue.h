/* Hands a batch's queries to tasks on any thread, and their answers to the sink in input order.
 *
 * A query's matches wait in its slot until all earlier queries are delivered. If they outgrow the
 * slot, the query pauses until it is the oldest, and then streams. One lock covers every callback.
 * A failure takes effect in order too, so all the queries before it are answered. */
#ifndef PDX_QUERY_BATCH_QUEUE_H
#define PDX_QUERY_BATCH_QUEUE_H

#include "api/common.h"
#include "query/query.h"

typedef struct pdx_slot {
    uint64_t number;
    pairdex_query query;
    pairdex_result result;
    bool lost_phrase;
    /* The rest belongs to the queue. */
    bool done;
    pdx_buffer text, matches;
} pdx_slot;

typedef struct pdx_queue_options {
    pairdex_source source;
    pairdex_sink sink;
    const pdx_observer *observer;
    size_t slots;
    size_t match_bytes; /* for each slot */
} pdx_queue_options;

typedef struct pdx_queue pdx_queue;

pdx_queue *pdx_queue_create(const pdx_queue_options *options, pdx_error *err);
/* Gives the batch's failure, if any, and returns the queries delivered. */
uint64_t pdx_queue_close(pdx_queue *queue, pdx_error *err);

/* The next query, or NULL at the batch's end. */
pdx_slot *pdx_queue_take(pdx_queue *queue, pdx_task *task);
/* These three fail only for lack of memory, or because the batch has stopped. */
bool pdx_queue_await_turn(pdx_queue *queue, const pdx_slot *slot, pdx_task *task, pdx_error *err);
bool pdx_queue_match(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pairdex_match *match,
                     pdx_error *err);
bool pdx_queue_steps(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pdx_query_step *steps,
                     pdx_error *err);
/* Gives up the slot, with its result set or with a failure. */
void pdx_queue_finish(pdx_queue *queue, pdx_slot *slot, const pdx_error *failure);

/* Ends the batch for a failure that is no query's. */
void pdx_queue_fail(pdx_queue *queue, const pdx_error *failure);
/* Sends a notice, but only the batch's first. */
void pdx_queue_notice_once(pdx_queue *queue, const char *message);
/* Blocks the thread until the queue has changed since *seen, which starts at 0. */
void pdx_queue_sleep(pdx_queue *queue, uint64_t *seen);

#endif
