/* A queue of reads in front of one io_uring.
 *
 * A read is first queued, then staged (it has a submission entry that the kernel has not taken),
 * then in flight, and then it ends. Queued and staged reads form one list, the staged ones first:
 *
 *     first -> staged ... staged -> unstaged -> ... -> last
 *
 * Invariant: staged + in_flight <= depth, so neither of the kernel's rings can overflow. No failure
 * of the ring is an error. The read ends short, and its owner finishes it with pread. */
#include "io/ring.h"

#include <errno.h>
#include <liburing.h>
#include <time.h>

#include "base/memory.h"
#include "io/system.h"

enum { REAP_BATCH = 64 };

struct pdx_ring {
    struct io_uring uring;  /* liburing's view of the kernel's rings */
    unsigned depth;         /* the most reads that may be staged or in flight */
    unsigned queued;        /* the reads in the list, staged ones included */
    unsigned staged;        /* how many at the head of the list have a submission entry */
    unsigned in_flight;     /* the reads that the kernel has taken and not completed */
    pdx_read *first, *last; /* the ends of the list, valid while `queued` is not 0 */
    pdx_read *unstaged;     /* the first read in the list without an entry, or NULL */
    bool broken;            /* a submission failed, so the kernel is not asked again */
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

static void submit(pdx_ring *ring, bool wait)
{
    stage(ring);
    if (ring->staged == 0 && !wait)
        return;
    int taken = pdx_sys.ring_submit(&ring->uring, wait ? 1 : 0);
    ring->broken = taken < 0 && taken != -EINTR && taken != -EAGAIN && taken != -EBUSY;
    for (; taken > 0 && ring->staged > 0; taken--) {
        dequeue(ring);
        ring->staged--;
        ring->in_flight++;
    }
}

/* For a broken ring: ends every queued read with no bytes. Reads that the kernel has already taken
 * still complete without a system call, so it sleeps briefly for those. */
static void hand_back(pdx_ring *ring)
{
    while (ring->queued > 0)
        end_read(dequeue(ring), 0);
    ring->unstaged = NULL;
    if (ring->in_flight > 0)
        nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
}

/* Ends every read that the kernel has completed. It never waits. */
static void reap(pdx_ring *ring)
{
    void *tags[REAP_BATCH];
    int results[REAP_BATCH];
    for (unsigned count = REAP_BATCH; count == REAP_BATCH;) {
        count = pdx_sys.ring_reap(&ring->uring, tags, results, REAP_BATCH);
        for (unsigned i = 0; i < count; i++)
            end_read(tags[i], results[i]);
        PDX_ASSERT(count <= ring->in_flight);
        ring->in_flight -= count;
    }
}

void pdx_ring_turn(pdx_ring *ring, bool wait)
{
    unsigned before = pdx_ring_outstanding(ring);
    wait = wait && before > 0;
    do {
        if (ring->broken)
            hand_back(ring);
        else
            submit(ring, wait);
        reap(ring);
    } while (wait && pdx_ring_outstanding(ring) == before);
}
