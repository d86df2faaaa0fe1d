/* Read-ahead must hand on exactly what its source yields, failures included, and must stop whenever
 * it is closed. The source here computes its postings, so the test can compute them too. */
#include "base/compiler.h"
#include "base/memory.h"
#include "postings/read_ahead.h"
#include "support/random.h"
#include "support/scratch.h"

enum { TERMS = 300, MOST_POSITIONS_READ = 5000 };

/* Lengths around what one read holds, and one list that fills every buffer several times. */
static uint32_t length_of(uint32_t term)
{
    if (term == 100)
        return 300000;
    return term % 10 == 0 ? PDX_READ_AHEAD_POSTINGS - 1 + term % 3 : 1 + term % 7;
}

/* One posting has more positions than all the buffers hold. */
static uint32_t freq_of(uint32_t term, uint32_t posting)
{
    return term == 41 && posting == 2 ? 250000 : 1 + (term + posting) % 3;
}

/* Terms of every size from 1 to the greatest. */
static pdx_bytes spell(uint32_t term, uint8_t *out)
{
    size_t size = 1 + term % PDX_MAX_TERM_BYTES;
    for (size_t i = 0; i < size; i++)
        out[i] = (uint8_t)(term + i);
    return (pdx_bytes){out, size};
}

typedef struct source {
    pdx_postings postings;
    uint32_t term;          /* the number of the current term, counted from 1 */
    uint32_t posting;       /* how many of its postings have been read */
    uint32_t position;      /* positions simply count up through the whole stream */
    uint64_t calls_to_fail; /* the call that brings this to 0 fails; if it starts at 0, none does */
    uint8_t spelling[PDX_MAX_TERM_BYTES];
} source;

static bool survives(source *self, pdx_error *err)
{
    return --self->calls_to_fail != 0 || pdx_fail(err, PDX_ERR_IO, "the source broke");
}

static bool next_term(pdx_postings *postings, pdx_bytes *term, pdx_error *err)
{
    source *self = (source *)postings;
    self->posting = 0;
    *term = ++self->term > TERMS ? (pdx_bytes){0} : spell(self->term, self->spelling);
    return survives(self, err);
}

static bool read_postings(pdx_postings *postings, uint32_t *docs, uint32_t *freqs, size_t capacity,
                          size_t *count, pdx_error *err)
{
    source *self = (source *)postings;
    *count = PDX_MIN(capacity, length_of(self->term) - self->posting);
    for (size_t i = 0; i < *count; i++, self->posting++) {
        docs[i] = self->term + 5 * self->posting;
        freqs[i] = freq_of(self->term, self->posting);
    }
    return survives(self, err);
}

static bool read_positions(pdx_postings *postings, uint32_t *positions, size_t count,
                           pdx_error *err)
{
    source *self = (source *)postings;
    for (size_t i = 0; i < count; i++)
        positions[i] = self->position++;
    return survives(self, err);
}

typedef struct consumer {
    source source;
    pdx_postings *stream; /* the read-ahead over `source` */
    pdx_index_options index_options;
    test_random random;
    uint32_t position; /* the one that must come next */
    uint64_t wrong;    /* how many numbers differed from the source's */
    pdx_error err;
} consumer;

static void start(consumer *self, pdx_index_options index_options, uint64_t failing_call)
{
    *self = (consumer){.source = {.postings = {next_term, read_postings, read_positions},
                                  .calls_to_fail = failing_call},
                       .index_options = index_options};
    self->stream = pdx_read_ahead_open(&self->source.postings, index_options, &self->err);
    test_ok(self->stream, &self->err);
}

static void finish(consumer *self)
{
    pdx_read_ahead_close(self->stream);
    cr_assert_eq(self->wrong, 0);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

static bool consume_positions(consumer *self, size_t left)
{
    uint32_t positions[MOST_POSITIONS_READ];
    while (left > 0) {
        size_t count = 1 + test_random_below(&self->random, MOST_POSITIONS_READ);
        count = PDX_MIN(count, left);
        if (!self->stream->read_positions(self->stream, positions, count, &self->err))
            return false;
        for (size_t i = 0; i < count; i++)
            self->wrong += positions[i] != self->position++;
        left -= count;
    }
    return true;
}

static bool consume_list(consumer *self, uint32_t term)
{
    uint32_t docs[PDX_READ_AHEAD_POSTINGS], freqs[PDX_READ_AHEAD_POSTINGS], posting = 0;
    for (size_t count = 1; count > 0;) {
        if (!self->stream->read(self->stream, docs, freqs, PDX_COUNT_OF(docs), &count, &self->err))
            return false;
        size_t positions = 0;
        for (size_t i = 0; i < count; i++, posting++) {
            self->wrong += docs[i] != term + 5 * posting;
            self->wrong +=
                self->index_options != PDX_INDEX_DOCS && freqs[i] != freq_of(term, posting);
            positions += freq_of(term, posting);
        }
        if (self->index_options == PDX_INDEX_POSITIONS && !consume_positions(self, positions))
            return false;
    }
    cr_assert_eq(posting, length_of(term));
    return true;
}

/* Reads the first `terms` terms with their lists. False if the stream fails. */
static bool consume(consumer *self, uint32_t terms)
{
    for (uint32_t term = 1; term <= terms; term++) {
        uint8_t spelling[PDX_MAX_TERM_BYTES];
        pdx_bytes got;
        if (!self->stream->next_term(self->stream, &got, &self->err))
            return false;
        cr_assert(got.data != NULL && pdx_term_order(got, spell(term, spelling)) == 0);
        if (!consume_list(self, term))
            return false;
    }
    return true;
}

Test(read_ahead, hands_on_the_whole_stream)
{
    for (pdx_index_options options = PDX_INDEX_DOCS; options <= PDX_INDEX_POSITIONS; options++) {
        consumer self;
        pdx_bytes end;
        start(&self, options, 0);
        test_ok(consume(&self, TERMS) && self.stream->next_term(self.stream, &end, &self.err),
                &self.err);
        cr_assert_null(end.data);
        finish(&self);
    }
}

Test(read_ahead, hands_on_a_failure_of_its_source)
{
    for (uint64_t call = 1; call < 1000; call += 1 + call / 8) {
        consumer self;
        start(&self, PDX_INDEX_POSITIONS, call);
        cr_assert_not(consume(&self, TERMS));
        cr_assert_eq(self.err.code, PDX_ERR_IO);
        cr_assert_str_eq(self.err.message, "the source broke");
        finish(&self);
    }
}

Test(read_ahead, stops_reading_when_it_is_closed, .timeout = 60)
{
    for (uint32_t terms = 0; terms < 100; terms += 9) {
        consumer self;
        start(&self, PDX_INDEX_POSITIONS, 0);
        test_ok(consume(&self, terms), &self.err);
        finish(&self);
        cr_assert_leq(self.source.term, 100, "the list of term 100 cannot fit in the buffers");
    }
}
