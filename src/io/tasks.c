/* A cooperative scheduler for the fibers of one thread.
 *
 * A paused task leaves a condition, and the scheduler goes round resuming the tasks whose condition
 * holds. After each round it does one of three things: it starts another task, if the ring could
 * carry more reads; it submits reads and collects those that have ended; or, if nothing can go on
 * and no read is under way, it sleeps in `idle` until another thread has changed something.
 *
 * A task runs until it pauses itself, so the tasks of a thread need no locks among themselves. A
 * task must not pause while it holds a mutex, since the next task may want the same one. */
#include "io/tasks.h"

#include "base/memory.h"
#include "io/fiber.h"

struct pdx_task {
    const pdx_tasks_options *options; /* the ring and the functions that all tasks share */
    pdx_fiber *fiber;                 /* its stack; NULL once it has ended, and without a ring */
    bool (*ready)(const void *);      /* the condition that it waits for while it is paused */
    const void *argument;             /* what `ready` is called with */
    unsigned *reading;                /* points to the scheduler's member of that name */
    bool waited;                      /* it has waited for a read since its last pdx_task_share */
};

typedef struct scheduler {
    const pdx_tasks_options *options; /* what the caller asked for */
    pdx_task *tasks;                  /* room for options->tasks, used in order */
    unsigned started, ended;          /* how many tasks have started, and how many have ended */
    unsigned reading;                 /* how many tasks are waiting for reads */
} scheduler;

pdx_ring *pdx_task_ring(const pdx_task *task)
{
    pdx_ring *ring = task->options->ring;
    return ring != NULL && pdx_ring_failure(ring) == 0 ? ring : NULL;
}

void pdx_task_call_on_thread(pdx_task *task, void (*errand)(void *argument), void *argument)
{
    if (task->fiber != NULL)
        pdx_fiber_call_outside(task->fiber, errand, argument);
    else
        errand(argument);
}

void pdx_task_await(pdx_task *task, bool (*ready)(const void *argument), const void *argument)
{
    task->ready = ready;
    task->argument = argument;
    while (!ready(argument)) {
        if (task->fiber != NULL)
            pdx_fiber_pause(task->fiber);
        else
            task->options->idle(task->options->context);
    }
}

static bool is_zero(const void *count)
{
    return *(const unsigned *)count == 0;
}

void pdx_task_await_reads(pdx_task *task, const unsigned *unfinished)
{
    PDX_ASSERT(task->options->ring != NULL);
    ++*task->reading;
    pdx_task_await(task, is_zero, unfinished);
    --*task->reading;
    task->waited = true;
}

void pdx_task_share(pdx_task *task)
{
    static const unsigned zero;
    if (task->fiber != NULL && !task->waited && *task->reading > 0) {
        task->ready = is_zero;
        task->argument = &zero;
        pdx_fiber_pause(task->fiber);
    }
    task->waited = false;
}

static void task_main(void *argument)
{
    pdx_task *task = argument;
    task->options->body(task->options->context, task);
}

static void resume(scheduler *run, pdx_task *task)
{
    if (pdx_fiber_resume(task->fiber)) {
        pdx_fiber_free(task->fiber);
        task->fiber = NULL;
        run->ended++;
    }
}

static bool start_task(scheduler *run, pdx_error *err)
{
    PDX_ASSERT(run->started < run->options->tasks);
    pdx_task *task = &run->tasks[run->started];
    task->options = run->options;
    task->reading = &run->reading;
    task->fiber = pdx_fiber_create(task_main, task, err);
    if (task->fiber == NULL)
        return false;
    run->started++;
    resume(run, task);
    return true;
}

/* Resumes each task whose condition holds, and returns whether there was any. Reads are submitted
 * half a ring at a time, so that the device works while the other tasks run. */
static bool resume_ready(scheduler *run)
{
    unsigned resumed = 0;
    for (unsigned i = 0; i < run->started; i++) {
        pdx_task *task = &run->tasks[i];
        if (task->fiber == NULL || !task->ready(task->argument))
            continue;
        resume(run, task);
        if (++resumed % ((run->options->depth + 1) / 2) == 0)
            pdx_ring_turn(run->options->ring, false);
    }
    return resumed > 0;
}

static bool schedule(scheduler *run, pdx_error *err)
{
    const pdx_tasks_options *options = run->options;
    bool ok = start_task(run, err);
    while (run->ended < run->started) {
        bool resumed = resume_ready(run);
        unsigned outstanding = pdx_ring_outstanding(options->ring);
        if (ok && run->ended == 0 && run->started < options->tasks && outstanding > 0 &&
            outstanding < options->depth)
            ok = start_task(run, err);
        else if (outstanding > 0)
            pdx_ring_turn(options->ring, !resumed);
        else if (!resumed)
            options->idle(options->context);
    }
    return ok;
}

bool pdx_tasks_run(const pdx_tasks_options *options, pdx_error *err)
{
    if (options->ring == NULL) {
        task_main(&(pdx_task){.options = options});
        return true;
    }
    scheduler run = {options, pdx_alloc_array(options->tasks, sizeof(pdx_task), err), 0, 0, 0};
    bool ok = run.tasks != NULL && schedule(&run, err);
    pdx_free(run.tasks);
    return ok;
}
