/* One thread's io_uring, as a queue of vectored reads with a bounded number in flight. */
#ifndef PDX_IO_RING_H
#define PDX_IO_RING_H

#include <stdint.h>
#include <sys/uio.h>

#include "base/error.h"

enum { PDX_MAX_DEPTH = 4096 };

typedef struct pdx_read {
    int fd;                    /* the file to read */
    int part_count;            /* the number of buffers */
    const struct iovec *parts; /* the buffers, which are filled in order */
    uint64_t offset;           /* the first byte to read in the file */
    /* The bytes that arrived. The ring reports a failed read as a short one: the caller finishes it
     * with pread, which also covers kernels that open a ring and refuse its reads. */
    size_t done_bytes;
    unsigned *unfinished;  /* a counter that is decremented when the read ends */
    struct pdx_read *next; /* the read after it in the ring's queue */
} pdx_read;

typedef struct pdx_ring pdx_ring;

/* If the kernel refuses the ring, returns true with *ring NULL and the errno in *refusal. */
bool pdx_ring_open(unsigned depth, pdx_ring **ring, int *refusal, pdx_error *err);
/* No read may be outstanding. NULL is allowed. */
void pdx_ring_close(pdx_ring *ring);
/* The read and its buffers must stay in place until it ends. */
void pdx_ring_queue(pdx_ring *ring, pdx_read *read);
/* The number of reads that were queued and have not ended. */
unsigned pdx_ring_outstanding(const pdx_ring *ring);
/* 0, or the errno for which the ring was given up. Reads that are queued after that end short. */
int pdx_ring_failure(const pdx_ring *ring);
/* Submits what is queued, and collects nothing. */
void pdx_ring_submit(pdx_ring *ring);
/* Submits what is queued and collects what has ended; with `wait`, blocks until at least
 * one read has ended, unless none is outstanding. */
void pdx_ring_turn(pdx_ring *ring, bool wait);
/* Like pdx_ring_turn with `wait`, but it first polls for a moment. That spares the time of waking a
 * thread, about a tenth of a fast device's latency, and keeps a core busy meanwhile. */
void pdx_ring_poll(pdx_ring *ring);

#endif
