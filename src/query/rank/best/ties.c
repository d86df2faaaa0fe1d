/* Sorts by names while holding only one of them, since thousands of long names need not fit.
 *
 * The first name of a run is its pivot. Every name of the run is reduced to a 64-bit code: its side
 * of the pivot, the length of the prefix that they share, and the next five bytes. Codes order as
 * their names do. Against the pivot doc-150:
 *
 *     cat       before, shares 0, "cat"
 *     doc-12    before, shares 5, "2"
 *     doc-159   after,  shares 6, "9"
 *     doc-2     after,  shares 4, "2"
 *
 * Names with one code that go on past the five bytes form a shorter run for the next pass. A pass
 * reads the names of all runs together. */
#include "query/rank/best/ties.h"

#include "input/formats/limits.h"
#include "query/rank/best/ranked_ids.h"

enum {
    CODED_BYTES = 5,
    SIZE_BITS = 3,             /* the low bits of a code: how many of those bytes the name has */
    GOES_ON = CODED_BYTES + 1, /* in these bits, if it has more */
    PIVOT_RANK = 2 * PDX_MAX_ID_BYTES, /* the high bits of the pivot's own code */
};

typedef struct sorter {
    pdx_hit *open;  /* the hits whose order is unknown; `key` is the index where its run begins */
    pdx_hit *coded; /* the same hits, with their codes as `key` */
    size_t count;   /* of the open hits */
    size_t read;    /* how many of their names this pass has read */
    uint8_t *pivot; /* the first name of the run at hand */
    size_t pivot_bytes;
} sorter;

static uint64_t code_of(pdx_bytes name, pdx_bytes pivot)
{
    size_t shared = 0;
    while (shared < name.size && shared < pivot.size && name.data[shared] == pivot.data[shared])
        shared++;
    size_t rest = name.size - shared;
    uint64_t code = shared;
    if (shared == pivot.size && rest == 0)
        code = PIVOT_RANK;
    else if (shared == pivot.size || (rest > 0 && name.data[shared] > pivot.data[shared]))
        code = 2 * (uint64_t)PIVOT_RANK - shared;
    for (size_t i = 0; i < CODED_BYTES; i++)
        code = code << 8 | (i < rest ? name.data[shared + i] : 0U);
    return code << SIZE_BITS | PDX_MIN(rest, (size_t)GOES_ON);
}

static bool take_name(void *context, pdx_hit hit, pdx_bytes name)
{
    sorter *self = context;
    name.size = PDX_MIN(name.size, (size_t)PDX_MAX_ID_BYTES);
    if (self->read == 0 || self->open[self->read - 1].key != hit.key) {
        memcpy(self->pivot, name.data, name.size);
        self->pivot_bytes = name.size;
    }
    self->coded[self->read++] =
        (pdx_hit){code_of(name, (pdx_bytes){self->pivot, self->pivot_bytes}), hit.place};
    return true;
}

/* The number of hits from the first on that have its key. */
static size_t run_length(const pdx_hit *hits, size_t count)
{
    size_t length = 1;
    while (length < count && hits[length].key == hits[0].key)
        length++;
    return length;
}

/* Adds a run, which begins at the index `start` of the hits being sorted, to the open ones. */
static void open_run(sorter *self, const pdx_hit *run, size_t length, size_t start)
{
    for (size_t i = 0; length > 1 && i < length; i++)
        self->open[self->count++] = (pdx_hit){start, run[i].place};
}

/* Puts a run in the order of its codes, and opens the parts of it that they leave undecided. */
static void sort_run(sorter *self, pdx_hit *coded, size_t length, pdx_hit *hits, size_t start)
{
    pdx_hits_sort(coded, length);
    for (size_t i = 0; i < length; i++)
        hits[start + i].place = coded[i].place;
    for (size_t i = 0, alike = 0; i < length; i += alike) {
        alike = run_length(coded + i, length - i);
        if (coded[i].key % (1U << SIZE_BITS) == GOES_ON)
            open_run(self, coded + i, alike, start + i);
    }
}

static void sort_open_runs(sorter *self, pdx_query *query, pdx_hit *hits)
{
    size_t count = self->count;
    self->read = self->count = 0;
    pdx_name_hits(query, self->open, count, take_name, self);
    for (size_t i = 0, length = 0; i < count && !pdx_failed(query->err); i += length) {
        length = run_length(self->open + i, count - i);
        sort_run(self, self->coded + i, length, hits, self->open[i].key);
    }
}

void pdx_order_ties(pdx_query *query, pdx_hit *hits, size_t count)
{
    size_t tied = 0;
    for (size_t i = 0, length = 0; i < count; i += length) {
        length = run_length(hits + i, count - i);
        tied += length > 1 ? length : 0;
    }
    if (tied == 0)
        return;
    pdx_arena_mark mark = query->arena->now;
    sorter self = {.open = pdx_query_take(query, tied * sizeof *hits),
                   .coded = pdx_query_take(query, tied * sizeof *hits),
                   .pivot = pdx_query_take(query, PDX_MAX_ID_BYTES)};
    bool ready = self.open != NULL && self.coded != NULL && self.pivot != NULL;
    for (size_t i = 0, length = 0; ready && i < count; i += length) {
        length = run_length(hits + i, count - i);
        open_run(&self, hits + i, length, i);
    }
    while (self.count > 0)
        sort_open_runs(&self, query, hits);
    pdx_arena_rewind(query->arena, mark);
}
