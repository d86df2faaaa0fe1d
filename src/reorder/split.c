/* The bisection step of Dhulipala and others, "Compressing graphs and indexes with recursive graph
 * bisection" (2016), with the cheap estimate of gains from Mackenzie, Petri and Moffat.
 *
 * A term in l documents of the left half and r of the right has gaps of about n/l there and n/r
 * here. So a posting is log r - log l bits cheaper on the right, which is the term's *pull*. The
 * document itself is left out of the counts, or else it would cling to its side, and 1/2 is added
 * to each. A document's *score* is the sum of its terms' pulls. Starting from the order given, a
 * round scores all documents and moves those above the median to the right, and the others to the
 * left:
 *
 *     left  {a b} {a b} {a b} {c d}     a, b: l = 3, r = 1     c, d: l = 1, r = 3
 *     right {c d} {c d} {c d} {a b}     so the two strays change places
 *
 * Invariant: between rounds, `degrees` counts each term's documents on each side, and the left has
 * half of the documents, rounded down. Scores are integers that depend only on those counts, so it
 * does not matter which thread adds them up, or whether the records come from disk. */
#include "reorder/split.h"

#include <math.h>
#include <string.h>

#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "base/threads.h"

enum {
    ONE_BIT = 256,        /* in the fixed point of logarithms */
    BATCH_RECORDS = 2048, /* what a thread takes at a time of a part in memory */
    MEDIAN_BINS = 256,
    PREFETCHED_RECORD = 4, /* how far ahead of the one that is scored */
    CACHE_LINE_VALUES = 16,
    MOST_ROUNDS = 20,
    SETTLED = 200, /* a round is the last if it moves at most one document in so many */
};

/* The flags of a document. */
enum { RIGHT = 1, MOVED = 2 };

#define DROPPED UINT32_MAX

typedef struct splitter splitter;

/* Goes through a batch of records in memory, of which the first is the part's record `first`. */
typedef void batch_fn(splitter *self, const pdx_part *batch, uint32_t first);

/* A batch on its way through the threads. */
typedef struct slot {
    uint64_t number; /* counts the part's batches */
    pdx_part batch;
    uint32_t first; /* the part's records before it */
} slot;

struct splitter {
    const pdx_part *part;
    const pdx_split_options *options;
    uint32_t (*degrees)[2]; /* for each term and side, its documents; at the end, its new number */
    int16_t *pulls[2];      /* for each side, the pull of each term on the documents there */
    int32_t *scores;        /* for each document */
    uint8_t *flags;         /* likewise */
    /* The sweep in progress. */
    batch_fn *parallel, *serial; /* what any thread does to a batch, and then one at a time */
    slot *slots;                 /* NULL if the part is in memory and one thread does it all */
    unsigned slot_count;
    uint64_t next_batch;
    pdx_part_writer *writer; /* unless NULL, it takes the records of one side */
    unsigned written_side;   /* that side */
};

void pdx_log_table_fill(pdx_log_table *logs)
{
    for (size_t count = 0; count < PDX_LOG_TABLE; count++)
        logs->of[count] = (int16_t)lround(ONE_BIT * log2((double)count + 0.5));
}

PDX_INLINE int log_of(const pdx_log_table *logs, uint32_t count)
{
    if (PDX_LIKELY(count < PDX_LOG_TABLE))
        return logs->of[count];
    unsigned shift = pdx_bit_width(count / PDX_LOG_TABLE);
    return logs->of[count >> shift] + (int)shift * ONE_BIT;
}

PDX_INLINE void set_pull(splitter *self, uint32_t term)
{
    const pdx_log_table *logs = self->options->logs;
    uint32_t left = self->degrees[term][0], right = self->degrees[term][1];
    self->pulls[0][term] = (int16_t)(log_of(logs, right) - log_of(logs, left - (left > 0)));
    self->pulls[1][term] = (int16_t)(log_of(logs, right - (right > 0)) - log_of(logs, left));
}

/* The split of a small part is over too soon to be worth a report. */
static bool report(const splitter *self, pdx_error *err)
{
    pdx_bisection_progress *progress = self->options->progress;
    if (self->part->documents <= BATCH_RECORDS)
        return true;
    double share = (double)progress->done / (double)progress->total;
    return pdx_progress(progress->observer, "reorder",
                        (uint64_t)(share * (double)progress->total_bytes), progress->total_bytes,
                        err);
}

static bool next_batch(void *context, unsigned index, bool *done, pdx_error *err)
{
    splitter *self = context;
    const pdx_part *part = self->part;
    uint64_t number = self->slots[index].number = self->next_batch++;
    *done = part->file != NULL ? number == pdx_part_pages(part)
                               : number * BATCH_RECORDS >= part->documents;
    return report(self, err);
}

static bool work_on_batch(void *context, unsigned index, unsigned thread, pdx_error *err)
{
    (void)thread;
    splitter *self = context;
    const pdx_part *part = self->part;
    slot *job = &self->slots[index];
    if (part->file == NULL) {
        job->first = (uint32_t)job->number * BATCH_RECORDS;
        job->batch = (pdx_part){PDX_MIN(part->documents - job->first, (uint32_t)BATCH_RECORDS),
                                .values = part->values, .starts = part->starts + job->first};
    } else if (!pdx_part_read_page(part, job->number, &job->batch, &job->first, err)) {
        return false;
    }
    if (self->parallel != NULL)
        self->parallel(self, &job->batch, job->first);
    return true;
}

static bool finish_batch(void *context, unsigned index, pdx_error *err)
{
    splitter *self = context;
    const slot *job = &self->slots[index];
    if (self->serial != NULL)
        self->serial(self, &job->batch, job->first);
    for (uint32_t i = 0; self->writer != NULL && i < job->batch.documents; i++)
        if ((self->flags[job->first + i] & RIGHT) == self->written_side &&
            !pdx_part_writer_add(self->writer, pdx_part_record(&job->batch, i), err))
            return false;
    return true;
}

/* Goes through all records with one of the two functions. */
static bool sweep(splitter *self, batch_fn *parallel, batch_fn *serial, pdx_error *err)
{
    if (self->part->file == NULL && (self->slots == NULL || parallel == NULL)) {
        (parallel != NULL ? parallel : serial)(self, self->part, 0);
        return report(self, err);
    }
    self->parallel = parallel;
    self->serial = serial;
    self->next_batch = 0;
    pdx_pipeline pipeline = {self->options->threads, self->slot_count,       self, next_batch,
                             work_on_batch,          .consume = finish_batch};
    return pdx_pipeline_run(&pipeline, err);
}

static void count_degrees(splitter *self, const pdx_part *batch, uint32_t first)
{
    for (uint32_t i = 0; i < batch->documents; i++) {
        const pdx_record *record = pdx_part_record(batch, i);
        unsigned side = self->flags[first + i];
        for (uint32_t j = 0, count = record->count; j < count; j++)
            self->degrees[record->terms[j]][side]++;
    }
}

static void score(splitter *self, const pdx_part *batch, uint32_t first)
{
    for (uint32_t i = 0; i < batch->documents; i++) {
        const int16_t *pulls = self->pulls[self->flags[first + i] & RIGHT];
        const pdx_record *record = pdx_part_record(batch, i);
        const uint32_t *term = record->terms, *end = term + record->count;
        const uint32_t *ahead =
            batch->values + batch->starts[PDX_MIN(i + PREFETCHED_RECORD, batch->documents - 1)];
        __builtin_prefetch(ahead);
        __builtin_prefetch(ahead + CACHE_LINE_VALUES);
        int32_t sum = 0;
        for (; end - term >= 4; term += 4)
            sum += pulls[term[0]] + pulls[term[1]] + pulls[term[2]] + pulls[term[3]];
        for (; term < end; term++)
            sum += pulls[*term];
        self->scores[first + i] = sum;
    }
}

/* Returns the score that would stand at place *rank if they were sorted, and reduces *rank to the
 * number of equal scores before it. Each pass narrows the range of values to one of its bins. */
static int32_t select_score(const int32_t *scores, uint32_t count, uint32_t *rank)
{
    int32_t low = scores[0], high = scores[0];
    for (uint32_t i = 1; i < count; i++) {
        low = PDX_MIN(low, scores[i]);
        high = PDX_MAX(high, scores[i]);
    }
    for (uint32_t span = (uint32_t)(high - low); span > 0;) {
        unsigned shift = pdx_bit_width(span / MEDIAN_BINS);
        uint32_t bins[MEDIAN_BINS] = {0};
        for (uint32_t i = 0; i < count; i++)
            if ((uint32_t)(scores[i] - low) <= span)
                bins[(uint32_t)(scores[i] - low) >> shift]++;
        uint32_t bin = 0;
        for (; *rank >= bins[bin]; bin++)
            *rank -= bins[bin];
        low += (int32_t)(bin << shift);
        span = (1U << shift) - 1;
    }
    return low;
}

/* Gives each document the side that its score asks for, and returns how many that moves. */
static uint32_t choose_sides(splitter *self)
{
    uint32_t documents = self->part->documents, moved = 0;
    uint32_t left_ties = documents / 2;
    int32_t median = select_score(self->scores, documents, &left_ties);
    for (uint32_t i = 0, ties = 0; i < documents; i++) {
        bool right = self->scores[i] == median ? ties++ >= left_ties : self->scores[i] > median;
        bool moves = right != (self->flags[i] & RIGHT);
        self->flags[i] = (uint8_t)(right * RIGHT | moves * MOVED);
        moved += moves;
    }
    return moved;
}

static void move(splitter *self, const pdx_part *batch, uint32_t first)
{
    for (uint32_t i = 0; i < batch->documents; i++) {
        if (!(self->flags[first + i] & MOVED))
            continue;
        const pdx_record *record = pdx_part_record(batch, i);
        unsigned side = self->flags[first + i] & RIGHT;
        for (uint32_t j = 0, count = record->count; j < count; j++) {
            uint32_t term = record->terms[j];
            self->degrees[term][side]++;
            self->degrees[term][!side]--;
            set_pull(self, term);
        }
    }
}

static bool settle(splitter *self, pdx_error *err)
{
    const pdx_part *part = self->part;
    memset(self->flags, 0, part->documents / 2);
    memset(self->flags + part->documents / 2, RIGHT, part->documents - part->documents / 2);
    memset(self->degrees, 0, part->terms * sizeof *self->degrees);
    if (!sweep(self, NULL, count_degrees, err))
        return false;
    for (uint32_t term = 0; term < part->terms; term++)
        set_pull(self, term);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (!sweep(self, score, NULL, err))
            return false;
        uint32_t moved = choose_sides(self);
        if (!sweep(self, NULL, move, err))
            return false;
        if (moved <= part->documents / SETTLED)
            break;
    }
    return true;
}

/* Numbers a half's terms afresh, in `degrees`. A term that only one of its documents has, or that
 * all have, cannot tell them apart. Without those the tables shrink into the processor's cache. */
static void number_terms(splitter *self, unsigned side, pdx_part *half)
{
    half->terms = 0;
    for (uint32_t term = 0; term < self->part->terms; term++) {
        uint32_t *degree = &self->degrees[term][side];
        bool kept = *degree > 1 && *degree < half->documents;
        *degree = kept ? half->terms : DROPPED;
        half->terms += kept;
    }
}

static void renumber(splitter *self, const pdx_part *batch, uint32_t first)
{
    for (uint32_t i = 0; i < batch->documents; i++) {
        pdx_record *record = pdx_part_record(batch, i);
        unsigned side = self->flags[first + i] & RIGHT;
        if (self->writer != NULL && side != self->written_side)
            continue;
        uint32_t kept = 0;
        for (uint32_t j = 0, count = record->count; j < count; j++) {
            uint32_t term = record->terms[kept] = self->degrees[record->terms[j]][side];
            kept += term != DROPPED;
        }
        record->count = kept;
    }
}

/* The records stay where they are, and only their starts are dealt to the halves. */
static bool divide_in_memory(splitter *self, pdx_part halves[2], pdx_error *err)
{
    const pdx_part *part = self->part;
    if (!sweep(self, renumber, NULL, err))
        return false;
    uint32_t *starts = memcpy(self->scores, part->starts, part->documents * sizeof *starts);
    halves[1].starts += halves[0].documents;
    uint32_t *next[2] = {halves[0].starts, halves[1].starts};
    for (uint32_t i = 0; i < part->documents; i++)
        *next[self->flags[i] & RIGHT]++ = starts[i];
    return true;
}

static bool divide_on_disk(splitter *self, pdx_part halves[2], pdx_error *err)
{
    const pdx_part *part = self->part;
    for (unsigned side = 0; side < 2 && !pdx_failed(err); side++) {
        pdx_part_writer writer;
        self->writer = &writer;
        self->written_side = side;
        if (pdx_part_writer_open(&writer, part->file, halves[side].terms, err))
            (void)sweep(self, renumber, NULL, err);
        (void)pdx_part_writer_close(&writer, err);
        self->writer = NULL;
        halves[side] = writer.part;
    }
    (void)pdx_temp_discard(part->file, part->from, part->until);
    return !pdx_failed(err);
}

/* A part on disk needs memory for a page in each slot, which follows the slots. */
static bool open_slots(splitter *self, pdx_error *err)
{
    unsigned threads = self->options->threads;
    bool on_disk = self->part->file != NULL;
    if (!on_disk && (threads == 1 || self->part->documents <= BATCH_RECORDS))
        return true;
    self->slot_count = 2 * threads - 1;
    self->slots = pdx_alloc_array(self->slot_count,
                                  sizeof(slot) + (on_disk ? PDX_SPLIT_READER_BYTES / 2 : 0), err);
    if (self->slots == NULL)
        return false;
    uint32_t *memory = (uint32_t *)(self->slots + self->slot_count);
    for (unsigned i = 0; on_disk && i < self->slot_count; i++) {
        self->slots[i].batch = (pdx_part){.values = memory, .starts = memory + PDX_PAGE_VALUES};
        memory += PDX_PAGE_VALUES + PDX_PAGE_RECORDS;
    }
    return true;
}

bool pdx_split(const pdx_part *part, const pdx_split_options *options, pdx_part halves[2],
               pdx_error *err)
{
    PDX_ASSERT(part->documents >= 2 && options->threads >= 1);
    splitter self = {part, options, options->term_scratch, .scores = options->document_scratch};
    self.pulls[0] = (int16_t *)(self.degrees + part->terms);
    self.pulls[1] = self.pulls[0] + part->terms;
    self.flags = (uint8_t *)(self.scores + part->documents);
    bool ok = open_slots(&self, err) && settle(&self, err);
    for (unsigned side = 0; ok && side < 2; side++) {
        halves[side] = *part;
        halves[side].documents = (part->documents + side) / 2;
        number_terms(&self, side, &halves[side]);
    }
    ok = ok && (part->file != NULL ? divide_on_disk : divide_in_memory)(&self, halves, err);
    pdx_free(self.slots);
    options->progress->done += part->documents;
    return ok;
}
