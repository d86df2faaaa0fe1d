/* How long work reports progress and warnings, and learns that it should stop. The library never
 * prints. Callbacks may come from any thread, but one at a time for each observer, so the threads
 * of one call must share an observer and not copies of it. A NULL observer or callback is silent.
 */
#ifndef PDX_BASE_OBSERVER_H
#define PDX_BASE_OBSERVER_H

#include <stdint.h>

#include "base/error.h"

typedef struct pdx_observer {
    void *context; /* the first argument of both callbacks */
    /* `total_bytes` is 0 when unknown. Returns false to cancel. */
    bool (*progress)(void *context, const char *phase, uint64_t done_bytes, uint64_t total_bytes);
    /* Receives a warning of one line. */
    void (*notice)(void *context, const char *message);
} pdx_observer;

/* Fails with PDX_ERR_CANCELLED if the observer asks to stop. */
bool pdx_progress(const pdx_observer *observer, const char *phase, uint64_t done_bytes,
                  uint64_t total_bytes, pdx_error *err);
/* One line, formatted like an error's message. */
void pdx_notice(const pdx_observer *observer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A monotonic clock. */
uint64_t pdx_now_nanos(void);

#endif
