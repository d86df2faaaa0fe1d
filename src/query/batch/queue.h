/* Hands a batch's queries to tasks on any thread, and their answers to the sink in input order.
 *
 * A query's matches wait in its slot until all earlier queries are delivered. If they outgrow the
 * slot, the query pauses until it is the oldest, and then streams. One lock covers every callback.
 * Callbacks run on a thread's own stack, never on a task's: a task leaves its stack once to take a
 * query, and once for each slot full of matches.
 *
 * A query past a limit is refused, and the batch goes on. Any other failure ends the batch, but
 * takes effect in order too, so all the queries before it are answered. */
#ifndef PDX_QUERY_BATCH_QUEUE_H
#define PDX_QUERY_BATCH_QUEUE_H

#include "base/observer.h"
#include "query/batch/slot.h"

typedef struct pdx_queue_options {
    pairdex_source source; /* where queries come from */
    pairdex_sink sink;     /* where answers go */
    pdx_observer observer; /* where notices go */
    size_t ids_bytes;      /* the memory for finding repeated query ids */
    size_t slots;          /* the most queries that are read and not yet delivered */
    size_t match_bytes;    /* the bytes of matches that may wait in each slot */
    size_t roomy_buffers;  /* how many slots at a time may hold more */
    size_t roomy_bytes;    /* and how much */
} pdx_queue_options;

typedef struct pdx_queue pdx_queue;

pdx_queue *pdx_queue_create(const pdx_queue_options *options, pdx_error *err);
/* Tells the batch's doubts, frees the queue, and returns how many queries were answered. The
 * batch's failure goes to `err`, and so does a refusal if the sink has no callback for those. */
uint64_t pdx_queue_close(pdx_queue *queue, pdx_error *err);

/* The next query, or NULL at the batch's end. */
pdx_slot *pdx_queue_take(pdx_queue *queue, pdx_task *task);

/* The next three fail only for lack of memory, or because the batch has stopped. */

/* Pauses the task until its query is the oldest. */
bool pdx_queue_await_turn(pdx_queue *queue, const pdx_slot *slot, pdx_task *task, pdx_error *err);
/* Copies a match into the slot. If the slot is full, it first waits its turn and empties it. */
bool pdx_queue_match(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pdx_held_match *match,
                     pdx_error *err);
/* Waits its turn, and gives the sink the slot's matches and then `steps`, which may be NULL. */
bool pdx_queue_steps(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pdx_query_step *steps,
                     pdx_error *err);
/* Gives up the slot, with its result set or with a failure. PDX_ERR_LIMIT refuses the query. */
void pdx_queue_finish(pdx_queue *queue, pdx_slot *slot, pdx_task *task, const pdx_error *failure);

/* Ends the batch for a failure that belongs to no query. */
void pdx_queue_fail(pdx_queue *queue, const pdx_error *failure);
/* Sends a notice, between two other callbacks. It is for a thread's own stack. */
void pdx_queue_notice(pdx_queue *queue, const char *message);
/* Blocks the thread until the queue has changed since *seen, which starts at 0. */
void pdx_queue_sleep(pdx_queue *queue, uint64_t *seen);

#endif
