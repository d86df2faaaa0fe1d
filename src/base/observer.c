/* Calls the caller's progress and notice callbacks, one at a time. */
#include "base/observer.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

static pthread_mutex_t callback_lock = PTHREAD_MUTEX_INITIALIZER;

bool pdx_progress(const pdx_observer *observer, const char *phase, uint64_t done_bytes,
                  uint64_t total_bytes, pdx_error *err)
{
    if (observer == NULL || observer->progress == NULL)
        return true;
    pthread_mutex_lock(&callback_lock);
    bool go_on = observer->progress(observer->context, phase, done_bytes, total_bytes);
    pthread_mutex_unlock(&callback_lock);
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
    pthread_mutex_lock(&callback_lock);
    observer->notice(observer->context, line.message);
    pthread_mutex_unlock(&callback_lock);
}

uint64_t pdx_now_nanos(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}
