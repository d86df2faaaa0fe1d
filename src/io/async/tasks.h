/* Runs copies of one function on the calling thread, switching between them when one waits for
 * the ring. A further task starts only when all others wait and the ring has room. The first runs
 * on the thread's own stack, so a lone query, and work that finds its blocks in memory, never
 * switch. */
#ifndef PDX_IO_TASKS_H
#define PDX_IO_TASKS_H

#include "io/async/ring.h"

typedef struct pdx_task pdx_task;

typedef struct pdx_tasks_options {
    pdx_ring *ring; /* where reads go; with NULL there is one task, whose reads block */
    unsigned depth; /* the most reads that the ring keeps in flight */
    unsigned tasks; /* the most tasks to start */
    void *context;  /* the first argument of the two functions */
    /* What each task runs. */
    void (*body)(void *context, pdx_task *task);
    /* Called when every task waits for another thread. It blocks until a condition that was given
     * to pdx_task_await may have changed. */
    void (*idle)(void *context);
} pdx_tasks_options;

/* Returns when every task that started has ended. Once one has ended no other starts. */
bool pdx_tasks_run(const pdx_tasks_options *options, pdx_error *err);

/* The ring of the task's thread, or NULL if reads must block: there is none, or it has failed. */
pdx_ring *pdx_task_ring(const pdx_task *task);
/* Whether it is the first task of its thread. */
bool pdx_task_is_host(const pdx_task *task);
/* Waits until the ring has brought *unfinished to 0. */
void pdx_task_await_reads(pdx_task *task, const unsigned *unfinished);
/* To be called between two pieces of work. A task that finds all its blocks in memory would never
 * pause, and so starve the tasks that wait for reads: this gives them a turn. */
void pdx_task_share(pdx_task *task);
/* Waits until `ready` holds. It is polled, so it should be cheap. */
void pdx_task_await(pdx_task *task, bool (*ready)(const void *argument), const void *argument);
/* Runs `errand` on the thread's own stack, as the caller's callbacks need: a Python or Java runtime
 * checks its stack pointer against the thread's bounds. The errand must not wait for anything that
 * another task of this thread would do. */
void pdx_task_call_on_thread(pdx_task *task, void (*errand)(void *argument), void *argument);

#endif
