/* A ring of chunks. Invariant: chunks [taken, sent) belong to the receiver, and chunk `sent` to the
 * sender, so neither needs the lock to copy bytes. */
#include "input/stream/channel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "base/compiler.h"
#include "base/memory.h"

enum { CHUNKS = 4, CHUNK_BYTES = 128 * 1024, PATIENCE_NANOS = 100000000 };

struct pdx_channel {
    pdx_patience_fn *is_patient;
    void *context;   /* of that function */
    size_t filled;   /* the sender's own: the bytes in chunk `sent` */
    size_t consumed; /* the receiver's own: the bytes that it has read of chunk `taken` */
    pthread_mutex_t lock;
    pthread_cond_t changed; /* tells of any change to the following, which the lock guards */
    uint64_t sent, taken;   /* how many chunks were handed over, and how many read to their end */
    size_t sizes[CHUNKS];   /* of those in between */
    bool asked;             /* the receiver has asked for bytes */
    bool finished;          /* no chunk will follow */
    atomic_bool aborted, deserted;
    uint8_t chunks[CHUNKS][CHUNK_BYTES];
};

pdx_channel *pdx_channel_create(pdx_patience_fn *is_patient, void *context, pdx_error *err)
{
    pdx_channel *channel = pdx_alloc(sizeof *channel, err);
    if (channel == NULL)
        return NULL;
    channel->is_patient = is_patient;
    channel->context = context;
    pthread_condattr_t clock;
    pthread_condattr_init(&clock);
    pthread_condattr_setclock(&clock, CLOCK_MONOTONIC);
    pthread_cond_init(&channel->changed, &clock);
    pthread_condattr_destroy(&clock);
    pthread_mutex_init(&channel->lock, NULL);
    return channel;
}

void pdx_channel_free(pdx_channel *channel)
{
    if (channel == NULL)
        return;
    pthread_cond_destroy(&channel->changed);
    pthread_mutex_destroy(&channel->lock);
    pdx_free(channel);
}

static void announce_and_unlock(pdx_channel *channel)
{
    pthread_cond_broadcast(&channel->changed);
    pthread_mutex_unlock(&channel->lock);
}

void pdx_channel_abort(pdx_channel *channel)
{
    pthread_mutex_lock(&channel->lock);
    channel->aborted = true;
    announce_and_unlock(channel);
}

void pdx_channel_leave(pdx_channel *channel)
{
    pthread_mutex_lock(&channel->lock);
    channel->deserted = true;
    announce_and_unlock(channel);
}

bool pdx_channel_is_aborted(const pdx_channel *channel)
{
    return channel->aborted;
}

bool pdx_channel_is_deserted(const pdx_channel *channel)
{
    return channel->deserted;
}

static bool is_asked(const pdx_channel *channel)
{
    return channel->asked;
}

static bool has_room(const pdx_channel *channel)
{
    return channel->sent - channel->taken < CHUNKS;
}

static struct timespec patience_from_now(void)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += PATIENCE_NANOS;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    return until;
}

/* The sender waits for a condition. False if the receiver has left or the channel is aborted. */
static bool await(pdx_channel *channel, bool (*holds)(const pdx_channel *))
{
    for (;;) {
        struct timespec until = patience_from_now();
        bool timed_out = false;
        pthread_mutex_lock(&channel->lock);
        while (!holds(channel) && !channel->aborted && !channel->deserted && !timed_out)
            timed_out = pthread_cond_timedwait(&channel->changed, &channel->lock, &until) != 0;
        pthread_mutex_unlock(&channel->lock);
        if (!timed_out)
            return !channel->aborted && !channel->deserted;
        if (!channel->is_patient(channel->context))
            pdx_channel_abort(channel);
    }
}

bool pdx_channel_await_receiver(pdx_channel *channel)
{
    return await(channel, is_asked);
}

static void hand_over(pdx_channel *channel, bool last)
{
    pthread_mutex_lock(&channel->lock);
    if (channel->filled > 0)
        channel->sizes[channel->sent++ % CHUNKS] = channel->filled;
    channel->filled = 0;
    channel->finished = last;
    announce_and_unlock(channel);
}

bool pdx_channel_send(pdx_channel *channel, const void *data, size_t size_bytes)
{
    for (const uint8_t *at = data; size_bytes > 0;) {
        size_t part = PDX_MIN(size_bytes, CHUNK_BYTES - channel->filled);
        memcpy(channel->chunks[channel->sent % CHUNKS] + channel->filled, at, part);
        channel->filled += part;
        at += part;
        size_bytes -= part;
        if (channel->filled < CHUNK_BYTES)
            break;
        hand_over(channel, false);
        if (!await(channel, has_room))
            return false;
    }
    return true;
}

bool pdx_channel_finish(pdx_channel *channel)
{
    hand_over(channel, true);
    await(channel, pdx_channel_is_deserted);
    return !channel->aborted;
}

typedef struct channel_source {
    pdx_source source;
    pdx_channel *channel;
} channel_source;

/* Waits for chunk `taken`, and returns its size. 0 at the end. */
static size_t await_chunk(pdx_channel *channel)
{
    pthread_mutex_lock(&channel->lock);
    if (!channel->asked)
        pthread_cond_broadcast(&channel->changed);
    channel->asked = true;
    while (channel->taken == channel->sent && !channel->finished && !channel->aborted)
        pthread_cond_wait(&channel->changed, &channel->lock);
    size_t size = channel->taken < channel->sent ? channel->sizes[channel->taken % CHUNKS] : 0;
    pthread_mutex_unlock(&channel->lock);
    return size;
}

static size_t receive(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    pdx_channel *channel = ((channel_source *)source)->channel;
    size_t size = await_chunk(channel);
    bool aborted = channel->aborted;
    if (aborted)
        pdx_error_set(err, PDX_ERR_CANCELLED, 0, "interrupted");
    if (aborted || size == 0)
        return 0;
    size_t part = PDX_MIN(capacity, size - channel->consumed);
    memcpy(out, channel->chunks[channel->taken % CHUNKS] + channel->consumed, part);
    channel->consumed += part;
    if (channel->consumed == size) {
        channel->consumed = 0;
        pthread_mutex_lock(&channel->lock);
        channel->taken++;
        announce_and_unlock(channel);
    }
    return part;
}

pdx_source *pdx_channel_source(pdx_channel *channel, pdx_error *err)
{
    channel_source *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return NULL;
    *self = (channel_source){{receive, NULL}, channel};
    return &self->source;
}
