/* A thread that sleeps between jobs, so that a caller with many short ones starts it only once. */
#ifndef PDX_BASE_STANDBY_H
#define PDX_BASE_STANDBY_H

#include <pthread.h>
#include <stdbool.h>

/* It starts zeroed, must not move, and has one owner at a time. */
typedef struct pdx_standby {
    bool started; /* the thread exists, and the members below are set up */
    pthread_t thread;
    pthread_mutex_t lock;        /* guards the three members after `changed` */
    pthread_cond_t changed;      /* a job has been given or finished, or the thread is to end */
    void (*job)(void *argument); /* NULL while there is none */
    void *argument;
    bool ending;
} pdx_standby;

/* Begins a job, which must be awaited before the next. False if the thread cannot be started. */
bool pdx_standby_begin(pdx_standby *standby, void (*job)(void *argument), void *argument);
/* Returns when there is no job. */
void pdx_standby_await(pdx_standby *standby);
/* Ends the thread, if there is one. */
void pdx_standby_end(pdx_standby *standby);

#endif
