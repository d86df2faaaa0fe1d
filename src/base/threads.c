/* A parallel loop and an ordered pipeline, on threads that live for one call.
 *
 * No thread of a pipeline is tied to a stage. Each takes whichever step is due: it consumes the
 * oldest job if that has been worked on, or else produces a job and works on it while the data is
 * still in its cache. The invariant is consumed <= produced <= consumed + slots, so no slot is
 * filled again before it has been consumed. */
#include "base/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>

#include "base/compiler.h"

unsigned pdx_cores(void)
{
    cpu_set_t set;
    int cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    return (unsigned)PDX_CLAMP(cores, 1, PDX_MAX_THREADS);
}

/* The threads of one call, which all run the same body. */
typedef struct team {
    void (*body)(struct team *, unsigned thread, pdx_error *);
    void *state;             /* the loop or flow that the body works on */
    atomic_uint next_thread; /* the number for the next thread that starts */
    atomic_bool failed;      /* tells all threads to stop */
    pdx_error *err;          /* written by the thread that sets `failed` */
} team;

static void team_fail(team *group, const pdx_error *err)
{
    if (!atomic_exchange(&group->failed, true))
        pdx_error_adopt(group->err, err);
}

static void *team_member(void *argument)
{
    team *group = argument;
    pdx_error err = {0};
    group->body(group, atomic_fetch_add(&group->next_thread, 1), &err);
    return NULL;
}

/* Runs the body on the caller and on up to `threads` - 1 further threads, and waits for all. */
static bool team_run(team *group, size_t threads)
{
    pthread_t handles[PDX_MAX_THREADS];
    size_t started = 0;
    while (started + 1 < PDX_MIN(threads, (size_t)PDX_MAX_THREADS) &&
           pthread_create(&handles[started], NULL, team_member, group) == 0)
        started++;
    team_member(group);
    while (started > 0)
        pthread_join(handles[--started], NULL);
    return !group->failed;
}

/* The shared state of pdx_parallel_for. */
typedef struct loop {
    pdx_task_fn *task;
    void *context;
    size_t items;
    atomic_size_t next;
} loop;

static void loop_body(team *group, unsigned thread, pdx_error *err)
{
    loop *run = group->state;
    while (!group->failed) {
        size_t item = atomic_fetch_add(&run->next, 1);
        if (item >= run->items)
            return;
        if (!run->task(run->context, item, thread, err))
            team_fail(group, err);
    }
}

bool pdx_parallel_for(unsigned threads, size_t items, pdx_task_fn *task, void *context,
                      pdx_error *err)
{
    loop run = {.task = task, .context = context, .items = items};
    team group = {.body = loop_body, .state = &run, .err = err};
    return team_run(&group, PDX_MIN(threads, items));
}

/* The shared state of pdx_pipeline_run. */
typedef struct flow {
    const pdx_pipeline *stages;
    pthread_mutex_t lock;             /* guards all that follows */
    pthread_cond_t changed;           /* signalled whenever another step may have become due */
    uint64_t produced, consumed;      /* the jobs that have passed each of these stages */
    bool producing, consuming;        /* whether a thread is in that stage */
    bool exhausted;                   /* the producer has said that there are no more jobs */
    bool worked[2 * PDX_MAX_THREADS]; /* for each slot, whether its job is ready to be consumed */
} flow;

/* Both steps are entered and left with the lock held. */
static bool flow_consume(flow *run, unsigned slot, pdx_error *err)
{
    run->consuming = true;
    pthread_mutex_unlock(&run->lock);
    bool ok = run->stages->consume(run->stages->context, slot, err);
    pthread_mutex_lock(&run->lock);
    run->consuming = run->worked[slot] = false;
    run->consumed++;
    return ok;
}

static bool flow_produce_and_work(flow *run, unsigned thread, pdx_error *err)
{
    unsigned slot = (unsigned)(run->produced % run->stages->slots);
    bool done = false;
    run->producing = true;
    pthread_mutex_unlock(&run->lock);
    bool ok = run->stages->produce(run->stages->context, slot, &done, err);
    pthread_mutex_lock(&run->lock);
    run->producing = false;
    run->exhausted = done;
    if (!ok || done)
        return ok;
    run->produced++;
    pthread_cond_broadcast(&run->changed);
    pthread_mutex_unlock(&run->lock);
    ok = run->stages->work(run->stages->context, slot, thread, err);
    pthread_mutex_lock(&run->lock);
    run->worked[slot] = true;
    return ok;
}

static void flow_body(team *group, unsigned thread, pdx_error *err)
{
    flow *run = group->state;
    unsigned slots = run->stages->slots;
    bool assisted_in_vain = false; /* since this thread last waited or ran a stage */
    pthread_mutex_lock(&run->lock);
    while (!group->failed && !(run->exhausted && run->consumed == run->produced)) {
        unsigned oldest = (unsigned)(run->consumed % slots);
        bool ok = true;
        if (!run->consuming && run->worked[oldest]) {
            ok = flow_consume(run, oldest, err);
        } else if (!run->producing && !run->exhausted && run->produced - run->consumed < slots) {
            ok = flow_produce_and_work(run, thread, err);
        } else if (run->stages->assist != NULL && !run->exhausted && !assisted_in_vain) {
            pthread_mutex_unlock(&run->lock);
            assisted_in_vain = !run->stages->assist(run->stages->context);
            pthread_mutex_lock(&run->lock);
            continue;
        } else {
            pthread_cond_wait(&run->changed, &run->lock);
            assisted_in_vain = false;
            continue;
        }
        assisted_in_vain = false;
        if (!ok)
            team_fail(group, err);
        pthread_cond_broadcast(&run->changed);
    }
    pthread_mutex_unlock(&run->lock);
}

bool pdx_pipeline_run(const pdx_pipeline *pipeline, pdx_error *err)
{
    PDX_ASSERT(pipeline->slots >= 1 && pipeline->slots <= 2 * PDX_MAX_THREADS);
    flow run = {
        .stages = pipeline, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    team group = {.body = flow_body, .state = &run, .err = err};
    return team_run(&group, PDX_MIN(pipeline->threads, pipeline->slots));
}
