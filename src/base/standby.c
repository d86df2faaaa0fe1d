/* The owner and the thread take turns on one condition variable: `job` says whose turn it is. */
#include "base/standby.h"

#include <stddef.h>

static void *serve(void *argument)
{
    pdx_standby *standby = argument;
    pthread_mutex_lock(&standby->lock);
    while (!standby->ending) {
        if (standby->job == NULL) {
            pthread_cond_wait(&standby->changed, &standby->lock);
            continue;
        }
        pthread_mutex_unlock(&standby->lock);
        standby->job(standby->argument);
        pthread_mutex_lock(&standby->lock);
        standby->job = NULL;
        pthread_cond_signal(&standby->changed);
    }
    pthread_mutex_unlock(&standby->lock);
    return NULL;
}

bool pdx_standby_begin(pdx_standby *standby, void (*job)(void *argument), void *argument)
{
    if (!standby->started) {
        *standby =
            (pdx_standby){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
        standby->started = pthread_create(&standby->thread, NULL, serve, standby) == 0;
    }
    if (!standby->started)
        return false;
    pthread_mutex_lock(&standby->lock);
    standby->job = job;
    standby->argument = argument;
    pthread_cond_signal(&standby->changed);
    pthread_mutex_unlock(&standby->lock);
    return true;
}

void pdx_standby_await(pdx_standby *standby)
{
    if (!standby->started)
        return;
    pthread_mutex_lock(&standby->lock);
    while (standby->job != NULL)
        pthread_cond_wait(&standby->changed, &standby->lock);
    pthread_mutex_unlock(&standby->lock);
}

void pdx_standby_end(pdx_standby *standby)
{
    if (!standby->started)
        return;
    pthread_mutex_lock(&standby->lock);
    standby->ending = true;
    pthread_cond_signal(&standby->changed);
    pthread_mutex_unlock(&standby->lock);
    pthread_join(standby->thread, NULL);
    standby->started = false;
}
