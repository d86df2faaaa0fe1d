/* Two ways to use several cores. In both the caller is one of the threads, the first error stops
 * the rest, and a thread that cannot be started only costs speed. */
#ifndef PDX_BASE_THREADS_H
#define PDX_BASE_THREADS_H

#include <stddef.h>

#include "base/error.h"

enum { PDX_MAX_THREADS = 256 };

/* The cores this process may run on. */
unsigned pdx_cores(void);

/* Calls task for every item below `items`, in any order. `thread` is below `threads`. */
typedef bool pdx_task_fn(void *context, size_t item, unsigned thread, pdx_error *err);
bool pdx_parallel_for(unsigned threads, size_t items, pdx_task_fn *task, void *context,
                      pdx_error *err);

/* An ordered pipeline over the caller's slots: job i uses slot i % slots. One `produce` and one
 * `consume` run at a time, each in job order, possibly beside each other; `work` runs in
 * parallel. So the outcome does not depend on the thread count. */
typedef struct pdx_pipeline {
    unsigned threads;
    unsigned slots; /* 1 to 2 * PDX_MAX_THREADS; more than `threads` keeps all threads busy */
    void *context;
    /* Fills the slot, or sets *done and leaves it unused. */
    bool (*produce)(void *context, unsigned slot, bool *done, pdx_error *err);
    bool (*work)(void *context, unsigned slot, unsigned thread, pdx_error *err);
    bool (*consume)(void *context, unsigned slot, pdx_error *err);
    /* Optional. A thread that would otherwise wait calls this, beside any other stage, to do a
     * short piece of the producer's work in advance. It returns false if there was none. */
    bool (*assist)(void *context);
} pdx_pipeline;

bool pdx_pipeline_run(const pdx_pipeline *pipeline, pdx_error *err);

#endif
