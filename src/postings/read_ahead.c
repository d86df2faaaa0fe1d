/* A producer thread reads the source into a ring of buffers, and the consumer's calls are answered
 * from those. The threads meet at a lock only once for each buffer.
 *
 * A buffer is an array of 32-bit values that holds messages, each starting with a count. No message
 * straddles two buffers. Messages have no tags, as their order tells what they are:
 *
 *     term         size in bytes | the bytes, padded     size 0 ends the stream
 *     postings     n | n docids | n frequencies          n = 0 ends the term
 *     positions    n | n positions                       as many as the postings before them need
 *
 * Invariant: buffers `emptied` to `filled` - 1, modulo BUFFERS, are the consumer's, and the
 * producer writes only to buffer `filled`. If the source fails, the consumer gets all that came
 * before and then the error. */
#include "postings/read_ahead.h"

#include <pthread.h>

#include "base/assert.h"
#include "base/compiler.h"
#include "base/memory.h"

enum { BUFFERS = 4, BUFFER_VALUES = 48 * 1024, MESSAGE_VALUES = 1 + 2 * PDX_READ_AHEAD_POSTINGS };

typedef struct read_ahead {
    pdx_postings postings;
    pdx_postings *source;
    pdx_index_options index_options;
    pthread_t thread;
    pthread_mutex_t lock;
    /* Under the lock. */
    pthread_cond_t changed;
    uint64_t filled, emptied; /* how many buffers each thread has finished with */
    bool ended;               /* the producer has handed over its last buffer */
    bool closing;             /* the consumer wants no more */
    size_t sizes[BUFFERS];    /* how many values each filled buffer holds */
    /* The consumer's. */
    const uint32_t *at, *end;         /* the unread part of its buffer */
    size_t positions_left;            /* in the message at `at` */
    uint8_t term[PDX_MAX_TERM_BYTES]; /* a copy of the current term, which outlives its buffer */
    /* The producer's. */
    pdx_error failure;                       /* why the source failed, if it did */
    size_t used;                             /* how many values the buffer being filled holds */
    uint32_t freqs[PDX_READ_AHEAD_POSTINGS]; /* of the postings last read from the source */
    uint32_t buffers[BUFFERS][BUFFER_VALUES];
} read_ahead;

/* Gives the current buffer to the consumer and waits for a free one. False if the consumer has
 * gone. */
static bool hand_over(read_ahead *self, bool last)
{
    pthread_mutex_lock(&self->lock);
    self->sizes[self->filled++ % BUFFERS] = self->used;
    self->used = 0;
    self->ended = last;
    pthread_cond_signal(&self->changed);
    while (!last && !self->closing && self->filled - self->emptied == BUFFERS)
        pthread_cond_wait(&self->changed, &self->lock);
    bool wanted = !self->closing;
    pthread_mutex_unlock(&self->lock);
    return wanted;
}

/* Where a message of up to MESSAGE_VALUES can be written. NULL if the consumer has gone. */
static uint32_t *begin_message(read_ahead *self)
{
    if (self->used + MESSAGE_VALUES > BUFFER_VALUES && !hand_over(self, false))
        return NULL;
    return self->buffers[self->filled % BUFFERS] + self->used;
}

static bool send_positions(read_ahead *self, size_t postings)
{
    uint64_t left = 0;
    for (size_t i = 0; i < postings; i++)
        left += self->freqs[i];
    while (left > 0) {
        uint32_t count = (uint32_t)PDX_MIN(left, MESSAGE_VALUES - 1U);
        uint32_t *message = begin_message(self);
        if (message == NULL ||
            !self->source->read_positions(self->source, message + 1, count, &self->failure))
            return false;
        *message = count;
        self->used += 1 + count;
        left -= count;
    }
    return true;
}

static bool send_list(read_ahead *self)
{
    for (size_t count = 1; count > 0;) {
        uint32_t *message = begin_message(self);
        if (message == NULL || !self->source->read(self->source, message + 1, self->freqs,
                                                   PDX_READ_AHEAD_POSTINGS, &count, &self->failure))
            return false;
        *message = (uint32_t)count;
        self->used += 1 + count;
        if (self->index_options == PDX_INDEX_DOCS)
            continue;
        memcpy(message + 1 + count, self->freqs, count * sizeof *message);
        self->used += count;
        if (self->index_options == PDX_INDEX_POSITIONS && !send_positions(self, count))
            return false;
    }
    return true;
}

static void *produce(void *context)
{
    read_ahead *self = context;
    pdx_bytes term = {0};
    for (uint32_t *message; (message = begin_message(self)) != NULL &&
                            self->source->next_term(self->source, &term, &self->failure);) {
        *message = term.data == NULL ? 0 : (uint32_t)term.size;
        self->used += 1 + (*message + 3) / 4;
        if (term.data == NULL)
            break;
        memcpy(message + 1, term.data, term.size);
        if (!send_list(self))
            break;
    }
    (void)hand_over(self, true);
    return NULL;
}

/* Gives the consumer's buffer back and waits for the next. If the producer has ended, the consumer
 * can only be asking for more because the source failed. */
static bool take_buffer(read_ahead *self, pdx_error *err)
{
    pthread_mutex_lock(&self->lock);
    self->emptied += self->at != NULL;
    pthread_cond_signal(&self->changed);
    while (self->emptied == self->filled && !self->ended)
        pthread_cond_wait(&self->changed, &self->lock);
    bool any = self->emptied < self->filled;
    if (any) {
        self->at = self->buffers[self->emptied % BUFFERS];
        self->end = self->at + self->sizes[self->emptied % BUFFERS];
    } else {
        pdx_error_adopt(err, &self->failure);
    }
    pthread_mutex_unlock(&self->lock);
    return any;
}

static bool next_message(read_ahead *self, size_t *count, pdx_error *err)
{
    while (self->at == self->end)
        if (!take_buffer(self, err))
            return false;
    *count = *self->at++;
    return true;
}

static bool next_term(pdx_postings *postings, pdx_bytes *term, pdx_error *err)
{
    read_ahead *self = (read_ahead *)postings;
    if (!next_message(self, &term->size, err))
        return false;
    term->data = term->size == 0 ? NULL : memcpy(self->term, self->at, term->size);
    self->at += (term->size + 3) / 4;
    return true;
}

static bool read_postings(pdx_postings *postings, uint32_t *docs, uint32_t *freqs, size_t capacity,
                          size_t *count, pdx_error *err)
{
    PDX_ASSERT(capacity >= PDX_READ_AHEAD_POSTINGS);
    read_ahead *self = (read_ahead *)postings;
    if (!next_message(self, count, err))
        return false;
    memcpy(docs, self->at, *count * sizeof *docs);
    self->at += *count;
    if (self->index_options != PDX_INDEX_DOCS) {
        memcpy(freqs, self->at, *count * sizeof *freqs);
        self->at += *count;
    }
    return true;
}

static bool read_positions(pdx_postings *postings, uint32_t *positions, size_t count,
                           pdx_error *err)
{
    read_ahead *self = (read_ahead *)postings;
    for (size_t done = 0, part = 0; done < count; done += part) {
        if (self->positions_left == 0 && !next_message(self, &self->positions_left, err))
            return false;
        part = PDX_MIN(count - done, self->positions_left);
        memcpy(positions + done, self->at, part * sizeof *positions);
        self->at += part;
        self->positions_left -= part;
    }
    return true;
}

pdx_postings *pdx_read_ahead_open(pdx_postings *source, pdx_index_options index_options,
                                  pdx_error *err)
{
    read_ahead *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return NULL;
    self->postings = (pdx_postings){next_term, read_postings, read_positions};
    self->source = source;
    self->index_options = index_options;
    self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    if (pthread_create(&self->thread, NULL, produce, self) == 0)
        return &self->postings;
    pdx_free(self);
    return NULL;
}

void pdx_read_ahead_close(pdx_postings *postings)
{
    read_ahead *self = (read_ahead *)postings;
    if (self == NULL)
        return;
    pthread_mutex_lock(&self->lock);
    self->closing = true;
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
    pdx_free(self);
}
