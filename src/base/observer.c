/* Calls the caller's progress and notice callbacks.
 *
 * Each call of the library has one observer, whose callbacks must not overlap. So an observer is
 * locked for the time of a callback, and no other is: a callback may call the library, and a slow
 * one holds up only its own call. Observers are plain constant values, so the lock is an entry in
 * a list of those that are in a callback. That list's mutex is never held during one. */
#include "base/observer.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

/* It lies on the stack of the thread that runs the callback. */
typedef struct claim {
    const pdx_observer *observer; /* whose callback is running */
    struct claim *next;           /* another claim, or NULL */
} claim;

static pthread_mutex_t claims_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t claim_ended = PTHREAD_COND_INITIALIZER;
static claim *claims;

/* The link to the observer's claim, or the empty one at the end of the list. */
static claim **find_claim(const pdx_observer *observer)
{
    claim **link = &claims;
    while (*link != NULL && (*link)->observer != observer)
        link = &(*link)->next;
    return link;
}

static void begin_callback(claim *mine, const pdx_observer *observer)
{
    pthread_mutex_lock(&claims_lock);
    while (*find_claim(observer) != NULL)
        pthread_cond_wait(&claim_ended, &claims_lock);
    *mine = (claim){observer, claims};
    claims = mine;
    pthread_mutex_unlock(&claims_lock);
}

static void end_callback(const claim *mine)
{
    pthread_mutex_lock(&claims_lock);
    *find_claim(mine->observer) = mine->next;
    pthread_cond_broadcast(&claim_ended);
    pthread_mutex_unlock(&claims_lock);
}

bool pdx_progress(const pdx_observer *observer, const char *phase, uint64_t done_bytes,
                  uint64_t total_bytes, pdx_error *err)
{
    if (observer == NULL || observer->progress == NULL)
        return true;
    claim mine;
    begin_callback(&mine, observer);
    bool go_on = observer->progress(observer->context, phase, done_bytes, total_bytes);
    end_callback(&mine);
    return go_on || pdx_fail(err, PDX_ERR_CANCELLED, "interrupted");
}

void pdx_notice(const pdx_observer *observer, const char *format, ...)
{
    if (observer == NULL || observer->notice == NULL)
        return;
    char text[PDX_MESSAGE_BYTES];
    va_list args;
    va_start(args, format);
    (void)vsnprintf(text, sizeof text, format, args);
    va_end(args);
    pdx_error line = {0};
    pdx_error_set(&line, PDX_ERR_INPUT, 0, "%s", text);
    claim mine;
    begin_callback(&mine, observer);
    observer->notice(observer->context, line.message);
    end_callback(&mine);
}

uint64_t pdx_now_nanos(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}
