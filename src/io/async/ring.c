/* A queue of reads in front of one io_uring.
 *
 * A read is first queued, then staged (it has a submission entry that the kernel has not taken),
 * then in flight, and then it ends. Queued and staged reads form one list, the staged ones first:
 *
 *     first -> staged ... staged -> unstaged -> ... -> last
 *
 * Invariant: staged + in_flight <= depth, so neither of the kernel's rings can overflow. No failure
 * of the ring is an error. The read ends short, and its owner finishes it with pread. */
#include "io/async/ring.h"

#include <errno.h>
#include <liburing.h>
#include <time.h>

#include "base/memory.h"
#include "base/observer.h"
#include "io/system.h"

enum {
    REAP_BATCH = 64,
    /* A kernel that is short of resources is asked this many times, a nap apart. */
    MOST_STALLS = 100,
    NAP_NANOS = 50 * 1000,
    /* Polling lasts this long at most. If that was in vain, the next so many waits just sleep. */
    POLL_NANOS = 200 * 1000,
    POLLS_SKIPPED = 32,
};

struct pdx_ring {
    struct io_uring uring;  /* liburing's view of the kernel's rings */
    unsigned depth;         /* the most reads that may be staged or in flight */
    unsigned queued;        /* the reads in the list, staged ones included */
    unsigned staged;        /* how many at the head of the list have a submission entry */
    unsigned in_flight;     /* the reads that the kernel has taken and not completed */
    pdx_read *first, *last; /* the ends of the list, valid while `queued` is not 0 */
    pdx_read *unstaged;     /* the first read in the list without an entry, or NULL */
    unsigned polls_to_skip; /* the waits to come that will not poll, as the device seems slow */
    unsigned stalls;        /* the submissions in a row that the kernel had no resources for */
    int failure;            /* unless 0, the errno for which the kernel is not asked again */
};

bool pdx_ring_open(unsigned depth, pdx_ring **ring, int *refusal, pdx_error *err)
{
    PDX_ASSERT(depth >= 1 && depth <= PDX_MAX_DEPTH);
    *ring = pdx_alloc(sizeof **ring, err);
    if (*ring == NULL)
        return false;
    (*ring)->depth = depth;
    /* These flags spare an interrupt for each completion. Kernels before 5.19 refuse them. */
    *refusal = -pdx_sys.ring_open(depth, &(*ring)->uring,
                                  IORING_SETUP_COOP_TASKRUN | IORING_SETUP_TASKRUN_FLAG);
    if (*refusal == EINVAL)
        *refusal = -pdx_sys.ring_open(depth, &(*ring)->uring, 0);
    if (*refusal != 0) {
        pdx_free(*ring);
        *ring = NULL;
    }
    return true;
}

void pdx_ring_close(pdx_ring *ring)
{
    PDX_ASSERT(ring == NULL || pdx_ring_outstanding(ring) == 0);
    if (ring != NULL)
        io_uring_queue_exit(&ring->uring);
    pdx_free(ring);
}

void pdx_ring_queue(pdx_ring *ring, pdx_read *read)
{
    read->next = NULL;
    *(ring->queued++ == 0 ? &ring->first : &ring->last->next) = read;
    ring->last = read;
    if (ring->unstaged == NULL)
        ring->unstaged = read;
}

unsigned pdx_ring_outstanding(const pdx_ring *ring)
{
    return ring->queued + ring->in_flight;
}

int pdx_ring_failure(const pdx_ring *ring)
{
    return ring->failure;
}

static void nap(void)
{
    nanosleep(&(struct timespec){.tv_nsec = NAP_NANOS}, NULL);
}

static pdx_read *dequeue(pdx_ring *ring)
{
    PDX_ASSERT(ring->queued > 0);
    pdx_read *read = ring->first;
    ring->first = read->next;
    ring->queued--;
    return read;
}

static void end_read(pdx_read *read, int result)
{
    read->done_bytes = result > 0 ? (size_t)result : 0;
    --*read->unfinished;
}

/* Gives queued reads submission entries, as far as the depth allows. */
static void stage(pdx_ring *ring)
{
    while (ring->unstaged != NULL && ring->staged + ring->in_flight < ring->depth) {
        struct io_uring_sqe *sqe = io_uring_get_sqe(&ring->uring);
        if (sqe == NULL)
            return;
        pdx_read *read = ring->unstaged;
        io_uring_prep_readv(sqe, read->fd, read->parts, (unsigned)read->part_count, read->offset);
        io_uring_sqe_set_data(sqe, read);
        ring->unstaged = read->next;
        ring->staged++;
    }
}

/* Judges what a submission returned. A signal is no fault of the ring, and a shortage may pass. */
static void judge_submission(pdx_ring *ring, int taken)
{
    if (taken == 0 && ring->staged > 0)
        taken = -EAGAIN;
    if (taken >= 0)
        ring->stalls = 0;
    else if ((taken == -EAGAIN || taken == -EBUSY) && ++ring->stalls < MOST_STALLS)
        nap();
    else if (taken != -EINTR)
        ring->failure = -taken;
}

static void submit(pdx_ring *ring, bool wait)
{
    stage(ring);
    if (ring->staged == 0 && !wait)
        return;
    int taken = pdx_sys.ring_submit(&ring->uring, wait ? 1 : 0);
    judge_submission(ring, taken);
    for (; taken > 0 && ring->staged > 0; taken--) {
        dequeue(ring);
        ring->staged--;
        ring->in_flight++;
    }
}

/* For a ring that has failed: ends every queued read with no bytes. Reads that the kernel has
 * already taken still complete without a system call, so it sleeps briefly for those. */
static void hand_back(pdx_ring *ring)
{
    while (ring->queued > 0)
        end_read(dequeue(ring), 0);
    ring->unstaged = NULL;
    if (ring->in_flight > 0)
        nap();
}

/* Whether a read failed because the ring may not read, as under some security policies. */
static bool is_refusal(int result)
{
    return result == -EPERM || result == -EACCES || result == -ENOSYS || result == -EOPNOTSUPP;
}

/* Ends every read that the kernel has completed. It never waits. */
static void reap(pdx_ring *ring)
{
    void *tags[REAP_BATCH];
    int results[REAP_BATCH];
    for (unsigned count = REAP_BATCH; count == REAP_BATCH;) {
        count = pdx_sys.ring_reap(&ring->uring, tags, results, REAP_BATCH);
        for (unsigned i = 0; i < count; i++) {
            if (is_refusal(results[i]))
                ring->failure = -results[i];
            end_read(tags[i], results[i]);
        }
        PDX_ASSERT(count <= ring->in_flight);
        ring->in_flight -= count;
    }
}

void pdx_ring_submit(pdx_ring *ring)
{
    if (ring->failure == 0)
        submit(ring, false);
}

void pdx_ring_turn(pdx_ring *ring, bool wait)
{
    unsigned before = pdx_ring_outstanding(ring);
    wait = wait && before > 0;
    do {
        if (ring->failure != 0)
            hand_back(ring);
        else
            submit(ring, wait);
        reap(ring);
    } while (wait && pdx_ring_outstanding(ring) == before);
}

void pdx_ring_poll(pdx_ring *ring)
{
    unsigned before = pdx_ring_outstanding(ring);
    if (ring->polls_to_skip > 0) {
        ring->polls_to_skip--;
    } else {
        pdx_ring_submit(ring);
        for (uint64_t until = pdx_now_nanos() + POLL_NANOS; pdx_now_nanos() < until;) {
            reap(ring);
            if (pdx_ring_outstanding(ring) < before)
                return;
        }
        ring->polls_to_skip = POLLS_SKIPPED;
    }
    pdx_ring_turn(ring, true);
}
