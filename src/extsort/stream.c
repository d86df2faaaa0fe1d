/* Decodes the records of a merge, which are coded as in fragment.h, into postings.
 *
 * A document that was cut between batches or runs comes as several postings of one docid, and must
 * leave as one. Invariant: the latest posting is held back, in `held_doc` and `held_freq`, until a
 * greater docid or the term's end shows that it is complete. So (7, 2) at the end of one record and
 * (7, 1) at the start of the next become (7, 3).
 *
 * The caller asks for positions after their postings, when the merge may have moved on to other
 * runs. So each record that is entered queues how many bytes of positions its run must give. */
#include "extsort/stream.h"

#include "base/assert.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "extsort/fragment.h"

enum { MAX_POSTING_BYTES = 2 * 5 };

/* Positions of the current term that are still to be read from one run's file. */
typedef struct unread_positions {
    pdx_spool_reader *in;
    uint64_t size_bytes;
} unread_positions;

typedef struct stream {
    pdx_postings postings;
    pdx_merge *merge;
    pdx_index_options index_options;
    uint8_t term[PDX_MAX_TERM_BYTES]; /* a copy of the current term */
    size_t term_size;
    pdx_run_reader *run;            /* has the record being decoded; NULL after the term's last */
    uint64_t list_bytes;            /* how much of that record's list is not decoded yet */
    uint32_t held_doc, held_freq;   /* the posting that is held back */
    uint32_t position;              /* the last one decoded */
    size_t unread_at, unread_count; /* the front and the end of the queue */
    unread_positions unread[];      /* the queue, with at most one entry for each run */
} stream;

/* The caller's arrays, and how many postings they hold so far. */
typedef struct output {
    uint32_t *docs, *freqs;
    size_t count, capacity;
} output;

static void queue_positions(stream *self, pdx_run_reader *run)
{
    if (self->unread_count == 0 || self->unread[self->unread_count - 1].in != &run->positions)
        self->unread[self->unread_count++] = (unread_positions){&run->positions, 0};
    PDX_ASSERT(self->unread_count <= self->merge->run_count);
    self->unread[self->unread_count - 1].size_bytes += run->record.position_bytes;
}

/* Holds the record's first posting, whose frequency adds to `held_freq`. */
static bool enter_record(stream *self, pdx_run_reader *run, pdx_error *err)
{
    self->run = run;
    self->list_bytes = run->record.list_bytes;
    self->held_doc = run->record.first_doc;
    if (self->index_options == PDX_INDEX_DOCS)
        return true;
    if (!pdx_spool_need(&run->records, MAX_POSTING_BYTES, err))
        return false;
    const uint8_t *start = run->records.at;
    self->held_freq += (uint32_t)pdx_varint_get(&run->records.at);
    self->list_bytes -= (uint64_t)(run->records.at - start);
    if (self->index_options == PDX_INDEX_POSITIONS)
        queue_positions(self, run);
    return true;
}

static bool next_term(pdx_postings *postings, pdx_bytes *term, pdx_error *err)
{
    stream *self = (stream *)postings;
    PDX_ASSERT(self->run == NULL);
    pdx_run_reader *run = pdx_merge_top(self->merge);
    *term = (pdx_bytes){NULL, 0};
    if (run == NULL)
        return true;
    self->term_size = run->record.term.size;
    memcpy(self->term, run->record.term.data, self->term_size);
    *term = (pdx_bytes){self->term, self->term_size};
    self->unread_at = self->unread_count = 0;
    return enter_record(self, run, err);
}

/* Moves past a record whose list is decoded. The held posting goes to the output, unless the term's
 * next record starts with the same document. */
static bool leave_record(stream *self, output *out, pdx_error *err)
{
    PDX_ASSERT(out->count < out->capacity);
    if (!pdx_merge_advance(self->merge, err))
        return false;
    pdx_run_reader *run = pdx_merge_top(self->merge);
    bool goes_on = run != NULL && run->record.term.size == self->term_size &&
                   memcmp(run->record.term.data, self->term, self->term_size) == 0;
    if (!goes_on || run->record.first_doc != self->held_doc) {
        if (self->index_options != PDX_INDEX_DOCS)
            out->freqs[out->count] = self->held_freq;
        out->docs[out->count++] = self->held_doc;
        self->held_freq = 0;
    }
    self->run = NULL;
    return !goes_on || enter_record(self, run, err);
}

/* Where decoding must stop, so that no item starts past `size_bytes` or ends past the buffer. */
static bool buffered_end(pdx_spool_reader *in, uint64_t size_bytes, const uint8_t **end,
                         pdx_error *err)
{
    if (!pdx_spool_need(in, 2 * MAX_POSTING_BYTES, err))
        return false;
    size_t buffered = (size_t)(in->end - in->at);
    if (size_bytes > buffered && buffered < 2 * MAX_POSTING_BYTES)
        return pdx_fail(err, PDX_ERR_IO, "a temporary file ends early");
    *end = in->at + (size_bytes <= buffered ? size_bytes : buffered - MAX_POSTING_BYTES);
    return true;
}

/* Decodes a list without frequencies, in which no gap is 0. Eight gaps of one byte go at once. */
static const uint8_t *decode_gaps(stream *self, const uint8_t *at, const uint8_t *end, output *out)
{
    uint32_t doc = self->held_doc;
    uint32_t *to = out->docs + out->count;
    for (const uint32_t *full = out->docs + out->capacity; at < end && to < full;) {
        if (end - at >= 8 && full - to >= 8 && (pdx_load64(at) & 0x8080808080808080U) == 0) {
#pragma GCC unroll 8
            for (int i = 0; i < 8; i++) {
                *to++ = doc;
                doc += *at++;
            }
        } else {
            *to++ = doc;
            doc += (uint32_t)pdx_short_varint_get(&at);
        }
    }
    self->held_doc = doc;
    out->count = (size_t)(to - out->docs);
    return at;
}

/* Decodes a list with frequencies. After a gap of 0 the frequency adds to the held one, and what
 * was written to the output is not counted. */
static const uint8_t *decode_postings(stream *self, const uint8_t *at, const uint8_t *end,
                                      output *out)
{
    uint32_t doc = self->held_doc;
    uint32_t freq = self->held_freq;
    size_t count = out->count;
    while (at < end && count < out->capacity) {
        uint32_t gap = (uint32_t)pdx_varint_get(&at);
        out->docs[count] = doc;
        out->freqs[count] = freq;
        count += gap != 0;
        doc += gap;
        freq = (gap != 0 ? 0 : freq) + (uint32_t)pdx_varint_get(&at);
    }
    self->held_doc = doc;
    self->held_freq = freq;
    out->count = count;
    return at;
}

static bool decode_list(stream *self, output *out, pdx_error *err)
{
    pdx_spool_reader *in = &self->run->records;
    const uint8_t *end = NULL;
    if (!buffered_end(in, self->list_bytes, &end, err))
        return false;
    const uint8_t *at = self->index_options == PDX_INDEX_DOCS
                            ? decode_gaps(self, in->at, end, out)
                            : decode_postings(self, in->at, end, out);
    self->list_bytes -= (uint64_t)(at - in->at);
    in->at = at;
    return true;
}

static bool read_postings(pdx_postings *postings, uint32_t *docs, uint32_t *freqs, size_t capacity,
                          size_t *count, pdx_error *err)
{
    stream *self = (stream *)postings;
    output out = {docs, freqs, 0, capacity};
    while (self->run != NULL && out.count < capacity)
        if (!(self->list_bytes > 0 ? decode_list : leave_record)(self, &out, err))
            return false;
    *count = out.count;
    return true;
}

/* An odd code starts a posting, so its mask clears the position before the distance is added. */
static const uint8_t *decode_positions(stream *self, const uint8_t *at, const uint8_t *end,
                                       uint32_t **to, const uint32_t *full)
{
    uint32_t position = self->position;
    uint32_t *next = *to;
    while (at < end && next < full) {
        uint64_t code = pdx_short_varint_get(&at);
        position = (position & (((uint32_t)code & 1) - 1)) + (uint32_t)(code >> 1);
        *next++ = position;
    }
    self->position = position;
    *to = next;
    return at;
}

static bool read_positions(pdx_postings *postings, uint32_t *positions, size_t count,
                           pdx_error *err)
{
    stream *self = (stream *)postings;
    for (const uint32_t *full = positions + count; positions < full;) {
        while (self->unread_at < self->unread_count &&
               self->unread[self->unread_at].size_bytes == 0)
            self->unread_at++;
        if (self->unread_at == self->unread_count)
            return pdx_fail(err, PDX_ERR_IO, "a temporary file has too few positions");
        unread_positions *next = &self->unread[self->unread_at];
        const uint8_t *end = NULL;
        if (!buffered_end(next->in, next->size_bytes, &end, err))
            return false;
        const uint8_t *at = decode_positions(self, next->in->at, end, &positions, full);
        next->size_bytes -= (uint64_t)(at - next->in->at);
        next->in->at = at;
    }
    return true;
}

pdx_postings *pdx_stream_create(pdx_merge *merge, pdx_index_options index_options, pdx_error *err)
{
    stream *self = pdx_alloc(sizeof *self + merge->run_count * sizeof(unread_positions), err);
    if (self == NULL)
        return NULL;
    self->postings = (pdx_postings){next_term, read_postings, read_positions};
    self->merge = merge;
    self->index_options = index_options;
    return &self->postings;
}
