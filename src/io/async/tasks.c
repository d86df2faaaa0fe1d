/* A cooperative scheduler for the tasks of one thread.
 *
 * The first task, the host, is a plain call. The others are fibers, which run only while the host
 * waits: it then goes round resuming those whose condition holds. After each round it does one of
 * three things: it starts another task, if the ring could carry more reads; it submits reads and
 * collects those that have ended; or, if nothing can go on and no read is under way, it sleeps in
 * `idle` until another thread has changed something.
 *
 * A task runs until it pauses itself, so the tasks of a thread need no locks among themselves. A
 * task must not pause while it holds a mutex, since the next task may want the same one. */
#include "io/async/tasks.h"

#include "base/memory.h"
#include "io/async/fiber.h"

typedef struct scheduler {
    const pdx_tasks_options *options; /* what the caller asked for */
    pdx_task *others;                 /* room for the tasks after the host; NULL until one starts */
    unsigned started, ended;          /* how many of those have started, and how many have ended */
    unsigned reading;                 /* how many tasks are waiting for reads */
    bool closed;    /* no further task starts: one has ended, or could not start */
    pdx_error *err; /* why it could not */
} scheduler;

struct pdx_task {
    scheduler *run;              /* the scheduler of its thread */
    pdx_fiber *fiber;            /* its stack; NULL for the host, and once it has ended */
    bool (*ready)(const void *); /* the condition that its fiber waits for while it is paused */
    const void *argument;        /* what `ready` is called with */
    bool waited;                 /* it has waited for a read since its last pdx_task_share */
};

static void task_main(void *argument)
{
    pdx_task *task = argument;
    task->run->options->body(task->run->options->context, task);
    task->run->closed = true;
}

static void resume(scheduler *run, pdx_task *task)
{
    if (pdx_fiber_resume(task->fiber)) {
        pdx_fiber_free(task->fiber);
        task->fiber = NULL;
        run->ended++;
    }
}

static void start_task(scheduler *run)
{
    /* The host's reads go first, since it may turn out to be the only task with work. */
    if (run->others == NULL) {
        pdx_ring_submit(run->options->ring);
        run->others = pdx_alloc_array(run->options->tasks - 1, sizeof(pdx_task), run->err);
    }
    pdx_task *task = run->others != NULL ? &run->others[run->started] : NULL;
    if (task != NULL)
        *task = (pdx_task){run, .fiber = pdx_fiber_create(task_main, task, run->err)};
    if (task == NULL || task->fiber == NULL) {
        run->closed = true;
        return;
    }
    run->started++;
    resume(run, task);
}

/* Resumes each fiber whose condition holds, and returns whether there was any. Reads are submitted
 * half a ring at a time, so that the device works while the other tasks run. */
static bool resume_ready(scheduler *run)
{
    unsigned resumed = 0;
    for (unsigned i = 0; i < run->started; i++) {
        pdx_task *task = &run->others[i];
        if (task->fiber == NULL || !task->ready(task->argument))
            continue;
        resume(run, task);
        if (++resumed % ((run->options->depth + 1) / 2) == 0)
            pdx_ring_turn(run->options->ring, false);
    }
    return resumed > 0;
}

/* Runs the other tasks and the ring, on the host's stack, until `ready` holds. */
static void schedule(scheduler *run, bool (*ready)(const void *argument), const void *argument)
{
    const pdx_tasks_options *options = run->options;
    while (!ready(argument)) {
        bool resumed = resume_ready(run);
        if (resumed && ready(argument))
            return;
        unsigned outstanding = options->ring != NULL ? pdx_ring_outstanding(options->ring) : 0;
        if (!run->closed && run->started + 1 < options->tasks && outstanding > 0 &&
            outstanding < options->depth)
            start_task(run);
        else if (outstanding > 0 && !resumed && run->reading == 1)
            pdx_ring_poll(options->ring); /* only latency matters to a query that is alone */
        else if (outstanding > 0)
            pdx_ring_turn(options->ring, !resumed);
        else if (!resumed)
            options->idle(options->context);
    }
}

static bool all_ended(const void *argument)
{
    const scheduler *run = argument;
    return run->ended == run->started;
}

bool pdx_tasks_run(const pdx_tasks_options *options, pdx_error *err)
{
    scheduler run = {options, .err = err};
    task_main(&(pdx_task){.run = &run});
    schedule(&run, all_ended, &run);
    pdx_free(run.others);
    return !pdx_failed(err);
}

pdx_ring *pdx_task_ring(const pdx_task *task)
{
    pdx_ring *ring = task->run->options->ring;
    return ring != NULL && pdx_ring_failure(ring) == 0 ? ring : NULL;
}

bool pdx_task_is_host(const pdx_task *task)
{
    return task->fiber == NULL;
}

void pdx_task_call_on_thread(pdx_task *task, void (*errand)(void *argument), void *argument)
{
    if (pdx_task_is_host(task))
        errand(argument);
    else
        pdx_fiber_call_outside(task->fiber, errand, argument);
}

static void pause_fiber(pdx_task *task, bool (*ready)(const void *argument), const void *argument)
{
    task->ready = ready;
    task->argument = argument;
    pdx_fiber_pause(task->fiber);
}

void pdx_task_await(pdx_task *task, bool (*ready)(const void *argument), const void *argument)
{
    if (pdx_task_is_host(task))
        schedule(task->run, ready, argument);
    else if (!ready(argument))
        pause_fiber(task, ready, argument);
}

static bool is_zero(const void *count)
{
    return *(const unsigned *)count == 0;
}

void pdx_task_await_reads(pdx_task *task, const unsigned *unfinished)
{
    PDX_ASSERT(task->run->options->ring != NULL);
    task->run->reading++;
    pdx_task_await(task, is_zero, unfinished);
    task->run->reading--;
    task->waited = true;
}

void pdx_task_share(pdx_task *task)
{
    static const unsigned zero;
    scheduler *run = task->run;
    bool starves_others = !task->waited && run->reading > 0;
    task->waited = false;
    if (starves_others && pdx_task_is_host(task)) {
        pdx_ring_turn(run->options->ring, false);
        (void)resume_ready(run);
    } else if (starves_others) {
        pause_fiber(task, is_zero, &zero);
    }
}
