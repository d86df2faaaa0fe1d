/* A distribution sort of postings by document. The first pass counts each document's terms, by
 * which the docids are cut into *ranges* whose records fit in memory. The second deals every
 * posting to its range's buffer. A full buffer goes to a temporary file as a *bundle*, which points
 * to the range's bundle before. Finishing takes one range at a time, follows its bundles backwards,
 * and drops each posting into its record. So every posting is written once and read once. */
#include "reorder/transpose.h"

#include "base/compiler.h"

/* Ranges are kept this small while that leaves their bundles large, since postings are dropped
 * into a range at random, which is fastest within the processor's cache. */
enum { USUAL_RANGE_VALUES = 1 << 19, USUAL_BUNDLE_PAIRS = 1 << 13, LEAST_BUNDLE_PAIRS = 8 };

#define NO_BUNDLE UINT64_MAX

typedef struct pair {
    uint32_t doc, term;
} pair;

typedef struct bundle {
    uint64_t before; /* the offset in the file of the range's bundle before it, or NO_BUNDLE */
    uint64_t count;  /* the pairs in it */
    pair pairs[];
} bundle;

struct pdx_transposer {
    uint32_t documents;
    uint32_t terms; /* one more than the greatest term number so far */
    pdx_reorder_budget budget;
    uint16_t *counts;      /* the terms of each document, up to PDX_RECORD_MAX_TERMS */
    pdx_temp *file;        /* holds the full bundles */
    size_t range_values;   /* the most that the records of one range take */
    size_t ranges;         /* how many there are */
    uint32_t *ends;        /* for each, the docid after its last */
    uint8_t *bundles;      /* for each, the bundle that is being filled */
    size_t bundle_bytes;   /* the size of one */
    uint32_t bundle_pairs; /* the pairs that fill it */
};

pdx_transposer *pdx_transposer_create(uint32_t documents, const pdx_reorder_budget *budget,
                                      pdx_temp_dir *temp_dir, pdx_error *err)
{
    pdx_transposer *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return NULL;
    self->documents = documents;
    self->budget = *budget;
    self->counts = pdx_alloc_array(documents, sizeof *self->counts, err);
    if (self->counts != NULL && (self->file = pdx_temp_create(temp_dir, err)) != NULL)
        return self;
    pdx_transposer_free(self);
    return NULL;
}

void pdx_transposer_free(pdx_transposer *self)
{
    if (self == NULL)
        return;
    pdx_temp_close(self->file);
    pdx_free(self->bundles);
    pdx_free(self->ends);
    pdx_free(self->counts);
    pdx_free(self);
}

void pdx_transposer_count(pdx_transposer *self, const uint32_t *docs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (self->counts[docs[i]] < PDX_RECORD_MAX_TERMS)
            self->counts[docs[i]]++;
}

/* The end of the range that starts at `doc`. */
static uint32_t range_end(const pdx_transposer *self, uint32_t doc)
{
    for (size_t values = 0; doc < self->documents; doc++) {
        values += PDX_RECORD_HEAD + (size_t)self->counts[doc];
        if (values > self->range_values)
            break;
    }
    return doc;
}

static bundle *bundle_of(const pdx_transposer *self, size_t range)
{
    return (bundle *)(self->bundles + range * self->bundle_bytes);
}

bool pdx_transposer_plan(pdx_transposer *self, pdx_error *err)
{
    uint64_t values = 0;
    for (uint32_t doc = 0; doc < self->documents; doc++)
        values += PDX_RECORD_HEAD + (size_t)self->counts[doc];
    size_t buffered_pairs = self->budget.bundles_bytes / sizeof(pair);
    uint64_t wanted = values / (buffered_pairs / USUAL_BUNDLE_PAIRS + 1);
    /* Each record also takes a value to say where it starts, which is at most half as much again.
     */
    size_t most = PDX_MIN(self->budget.range_bytes / sizeof(uint32_t) / 3 * 2, (size_t)UINT32_MAX);
    self->range_values = PDX_MAX(PDX_MIN(PDX_MAX(wanted, (size_t)USUAL_RANGE_VALUES), most),
                                 (size_t)PDX_RECORD_HEAD + PDX_RECORD_MAX_TERMS);
    for (uint32_t doc = 0; doc < self->documents; doc = range_end(self, doc))
        self->ranges++;
    self->bundle_pairs =
        (uint32_t)PDX_CLAMP(buffered_pairs / PDX_MAX(self->ranges, 1U), (size_t)LEAST_BUNDLE_PAIRS,
                            (size_t)USUAL_BUNDLE_PAIRS);
    self->bundle_bytes = self->bundle_pairs * sizeof(pair);
    self->bundle_pairs -= (uint32_t)(sizeof(bundle) / sizeof(pair));
    self->ends = pdx_alloc_array(self->ranges, sizeof *self->ends, err);
    self->bundles = pdx_alloc_array(self->ranges, self->bundle_bytes, err);
    for (size_t i = 0; !pdx_failed(err) && i < self->ranges; i++) {
        self->ends[i] = range_end(self, i == 0 ? 0 : self->ends[i - 1]);
        bundle_of(self, i)->before = NO_BUNDLE;
    }
    return !pdx_failed(err);
}

static size_t range_of(const pdx_transposer *self, uint32_t doc)
{
    size_t range = 0;
    for (size_t size = self->ranges; size > 1; size -= size / 2)
        range += self->ends[range + size / 2 - 1] <= doc ? size / 2 : 0;
    return range;
}

bool pdx_transposer_add(pdx_transposer *self, uint32_t term, const uint32_t *docs, size_t count,
                        pdx_error *err)
{
    self->terms = PDX_MAX(self->terms, term + 1);
    for (size_t i = 0; i < count;) {
        PDX_ASSERT(docs[i] < self->documents);
        size_t range = range_of(self, docs[i]);
        bundle *open = bundle_of(self, range);
        uint64_t held = open->count;
        for (uint32_t end = self->ends[range];
             i < count && docs[i] < end && held < self->bundle_pairs; i++)
            open->pairs[held++] = (pair){docs[i], term};
        open->count = held;
        if (held == self->bundle_pairs) {
            uint64_t offset = 0;
            if (!pdx_temp_append(self->file, open, self->bundle_bytes, &offset, err))
                return false;
            *open = (bundle){.before = offset};
        }
    }
    return true;
}

/* Builds a range's records in `records`, whose memory is large enough for any range. */
static bool gather(pdx_transposer *self, size_t range, pdx_part *records, pdx_error *err)
{
    uint32_t first = range == 0 ? 0 : self->ends[range - 1];
    records->documents = self->ends[range] - first;
    for (uint32_t i = 0, at = 0; i < records->documents; i++) {
        records->starts[i] = at;
        *pdx_part_record(records, i) = (pdx_record){first + i, 0};
        at += PDX_RECORD_HEAD + (uint32_t)self->counts[first + i];
    }
    for (bundle *held = bundle_of(self, range);;) {
        for (uint64_t i = held->count; i-- > 0;) {
            pdx_record *record = pdx_part_record(records, held->pairs[i].doc - first);
            if (record->count < self->counts[held->pairs[i].doc])
                record->terms[record->count++] = held->pairs[i].term;
        }
        uint64_t offset = held->before;
        if (offset == NO_BUNDLE)
            return true;
        if (!pdx_temp_read(self->file, offset, held, self->bundle_bytes, err))
            return false;
    }
}

bool pdx_transposer_finish(pdx_transposer *self, pdx_temp *file, const pdx_observer *observer,
                           pdx_part *whole, pdx_error *err)
{
    pdx_part_writer writer;
    pdx_part records = {
        .values = pdx_alloc_array(self->range_values, sizeof(uint32_t), err),
        .starts = pdx_alloc_array(self->range_values / PDX_RECORD_HEAD, sizeof(uint32_t), err)};
    bool ok = pdx_part_writer_open(&writer, file, self->terms, err) && !pdx_failed(err);
    for (size_t range = 0; ok && range < self->ranges; range++) {
        ok = pdx_progress(observer, "transpose", pdx_temp_size(file), 0, err) &&
             gather(self, range, &records, err);
        for (uint32_t i = 0; ok && i < records.documents; i++)
            ok = pdx_part_writer_add(&writer, pdx_part_record(&records, i), err);
    }
    pdx_free(records.starts);
    pdx_free(records.values);
    ok = pdx_part_writer_close(&writer, err);
    *whole = writer.part;
    return ok;
}
