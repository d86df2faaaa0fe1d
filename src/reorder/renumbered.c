/* Takes each list whole, as *entries* that are sorted by their new docids. Positions are not moved:
 * they wait as varint gaps in the order in which they came, and each entry says where its own are.
 *
 * Entries and positions each have a buffer that overflows into a temporary file. If the entries did
 * overflow, they are sorted a *stripe* of docids at a time, by one pass over their file for each. A
 * histogram of the list's docids makes the stripes as wide as the buffer allows. If the positions
 * did, each posting's are read from their file. */
#include "reorder/renumbered.h"

#include "base/bits.h"
#include "base/compiler.h"
#include "base/insertion_sort.h"
#include "base/memory.h"
#include "io/spool.h"

enum {
    READ_VALUES = 2048, /* the postings, or positions, that are taken from the source at a time */
    GAP_BYTES = 5,      /* the longest varint of 32 bits */
    DIGIT_BITS = 11,    /* the most that one pass of the radix sort takes */
    FEW_ENTRIES = 32,   /* up to so many are sorted by insertion */
    BINS = 1024,        /* of the histogram */
};

typedef struct entry {
    uint32_t doc, freq;
    uint64_t offset; /* of its first gap, among those of the list */
} entry;

typedef struct renumbered {
    pdx_postings postings; /* the interface; it comes first, so that the two pointers convert */
    pdx_postings *source;
    pdx_renumbering how;
    uint8_t *map;      /* the new docid for each old one, packed */
    unsigned doc_bits; /* the width of a docid there */
    size_t capacity;   /* the entries that are sorted at once; no fewer than the docids of a bin */
    entry *spare;      /* room for as many, for the sort */
    pdx_spool_writer entries, gaps; /* the current list, as it came */
    unsigned bin_shift;             /* docid >> this is a bin */
    uint32_t bins[BINS];            /* the entries in each, once they have overflowed */
    uint32_t next_bin;              /* the first bin of the next stripe, or BINS */
    const entry *next, *end;        /* the sorted entries that are still to be handed out */
    const entry *next_placed;       /* the next one whose positions are */
    uint32_t left_positions;        /* the unread positions of the entry before that */
    uint32_t position;              /* the last of them that was read */
    uint64_t offset;                /* where their next gap is */
    uint32_t docs[READ_VALUES], freqs[READ_VALUES], positions[READ_VALUES]; /* from the source */
} renumbered;

size_t pdx_renumbered_map_bytes(uint64_t documents)
{
    return pdx_bits_to_bytes(documents * pdx_bit_width(documents)) + PDX_BITS_SLACK;
}

static bool load_map(renumbered *self, pdx_error *err)
{
    uint32_t documents = self->how.documents;
    self->map = pdx_alloc(pdx_renumbered_map_bytes(documents), err);
    for (uint32_t doc = 0; self->map != NULL && doc < documents; doc++) {
        if (doc % READ_VALUES == 0 &&
            !pdx_temp_read(self->how.order, doc * sizeof doc, self->docs,
                           PDX_MIN(documents - doc, (uint32_t)READ_VALUES) * sizeof doc, err))
            return false;
        uint64_t bit = (uint64_t)self->docs[doc % READ_VALUES] * self->doc_bits;
        pdx_store64(self->map + bit / 8,
                    pdx_load64(self->map + bit / 8) | (uint64_t)doc << bit % 8);
    }
    return self->map != NULL;
}

static bool has_lower_doc(entry a, entry b)
{
    return a.doc < b.doc;
}

/* Sorts the first entries of their buffer, to be handed out. Short lists get narrow digits, since
 * each pass must clear a count for every digit. */
static void sort_entries(renumbered *self, size_t count)
{
    entry *from = (entry *)self->entries.start, *to = self->spare;
    if (count <= FEW_ENTRIES) {
        PDX_INSERTION_SORT(from, count, has_lower_doc);
    } else {
        unsigned widest = PDX_MIN(pdx_bit_width(count) + 1, (unsigned)DIGIT_BITS);
        unsigned passes = (self->doc_bits + widest - 1) / widest;
        unsigned bits = (self->doc_bits + passes - 1) / passes;
        for (unsigned shift = 0; shift < self->doc_bits; shift += bits) {
            uint32_t starts[(1 << DIGIT_BITS) + 1];
            memset(starts, 0, ((1U << bits) + 1) * sizeof *starts);
            for (size_t i = 0; i < count; i++)
                starts[pdx_low_bits(from[i].doc >> shift, bits) + 1]++;
            for (size_t digit = 1; digit >> bits == 0; digit++)
                starts[digit] += starts[digit - 1];
            for (size_t i = 0; i < count; i++)
                to[starts[pdx_low_bits(from[i].doc >> shift, bits)]++] = from[i];
            entry *sorted = to;
            to = from;
            from = sorted;
        }
    }
    self->next = from;
    self->end = from + count;
}

static bool has_overflowed(const pdx_spool_writer *spool)
{
    return pdx_temp_size(spool->file) > 0;
}

/* Empties a buffer, and replaces its file if that was used. */
static bool restart(pdx_spool_writer *spool, pdx_temp_dir *temp_dir, pdx_error *err)
{
    spool->at = spool->start;
    if (spool->file == NULL || has_overflowed(spool)) {
        pdx_temp_close(spool->file);
        spool->file = pdx_temp_create(temp_dir, err);
    }
    return spool->file != NULL;
}

/* Takes the positions of the postings last read, and notes in their entries where they went. */
static bool take_positions(renumbered *self, entry *entries, size_t count, pdx_error *err)
{
    pdx_spool_writer *out = &self->gaps;
    uint64_t unread = 0;
    for (size_t i = 0; i < count; i++)
        unread += entries[i].freq;
    uint32_t left = 0, before = 0;
    while (unread > 0) {
        size_t part = PDX_MIN(unread, (uint64_t)READ_VALUES);
        if (!self->source->read_positions(self->source, self->positions, part, err) ||
            !pdx_spool_room(out, part * GAP_BYTES, err))
            return false;
        unread -= part;
        uint64_t flushed = pdx_temp_size(out->file);
        uint8_t *at = out->at;
        for (size_t i = 0; i < part; i++, left--) {
            if (left == 0) {
                entries->offset = flushed + (uint64_t)(at - out->start);
                left = entries++->freq;
                before = 0;
            }
            at = pdx_varint_put(at, self->positions[i] - before);
            before = self->positions[i];
        }
        out->at = at;
    }
    return true;
}

static bool flush_entries(renumbered *self, pdx_error *err)
{
    if (!has_overflowed(&self->entries))
        memset(self->bins, 0, sizeof self->bins);
    for (const uint8_t *at = self->entries.start; at < self->entries.at; at += sizeof(entry))
        self->bins[((const entry *)at)->doc >> self->bin_shift]++;
    return pdx_spool_flush(&self->entries, err);
}

static bool take_list(renumbered *self, pdx_error *err)
{
    pdx_spool_writer *out = &self->entries;
    for (size_t count = 1; count > 0; out->at += count * sizeof(entry)) {
        if (!self->source->read(self->source, self->docs, self->freqs, READ_VALUES, &count, err) ||
            ((size_t)(out->end - out->at) < count * sizeof(entry) && !flush_entries(self, err)))
            return false;
        entry *entries = (entry *)out->at;
        for (size_t i = 0; i < count; i++) {
            uint64_t bit = (uint64_t)self->docs[i] * self->doc_bits;
            entries[i] = (entry){(uint32_t)pdx_bits_get(self->map, bit, self->doc_bits),
                                 .freq = self->freqs[i]};
        }
        if (self->how.index_options == PDX_INDEX_POSITIONS &&
            !take_positions(self, entries, count, err))
            return false;
    }
    return true;
}

static bool next_term(pdx_postings *postings, pdx_bytes *term, pdx_error *err)
{
    renumbered *self = (renumbered *)postings;
    if (!self->source->next_term(self->source, term, err))
        return false;
    if (term->data == NULL)
        return true;
    if (!restart(&self->entries, self->how.temp_dir, err) ||
        !restart(&self->gaps, self->how.temp_dir, err) || !take_list(self, err) ||
        (has_overflowed(&self->gaps) && !pdx_spool_flush(&self->gaps, err)))
        return false;
    bool striped = has_overflowed(&self->entries);
    self->next_bin = striped ? 0 : BINS;
    sort_entries(self,
                 striped ? 0 : (size_t)(self->entries.at - self->entries.start) / sizeof(entry));
    return !striped || flush_entries(self, err);
}

static bool sort_next_stripe(renumbered *self, pdx_error *err)
{
    uint32_t first = self->next_bin;
    for (size_t count = 0;
         self->next_bin < BINS && count + self->bins[self->next_bin] <= self->capacity;)
        count += self->bins[self->next_bin++];
    PDX_ASSERT(self->next_bin > first);
    entry *kept = (entry *)self->entries.start;
    size_t count = 0;
    uint64_t total = pdx_temp_size(self->entries.file) / sizeof(entry);
    for (uint64_t done = 0, part = 0; done < total; done += part) {
        part = PDX_MIN(total - done, (uint64_t)READ_VALUES);
        if (!pdx_temp_read(self->entries.file, done * sizeof(entry), self->spare,
                           part * sizeof(entry), err))
            return false;
        for (size_t i = 0; i < part; i++)
            if ((self->spare[i].doc >> self->bin_shift) - first < self->next_bin - first)
                kept[count++] = self->spare[i];
    }
    sort_entries(self, count);
    return true;
}

static bool read_postings(pdx_postings *postings, uint32_t *docs, uint32_t *freqs, size_t capacity,
                          size_t *count, pdx_error *err)
{
    renumbered *self = (renumbered *)postings;
    while (self->next == self->end && self->next_bin < BINS)
        if (!sort_next_stripe(self, err))
            return false;
    *count = PDX_MIN(capacity, (size_t)(self->end - self->next));
    for (size_t i = 0; i < *count; i++)
        docs[i] = self->next[i].doc;
    for (size_t i = 0; self->how.index_options != PDX_INDEX_DOCS && i < *count; i++)
        freqs[i] = self->next[i].freq;
    self->next_placed = self->next;
    self->next += *count;
    return true;
}

/* The next `count` gaps, of which there are at most READ_VALUES. NULL on failure. */
static const uint8_t *next_gaps(renumbered *self, size_t count, pdx_error *err)
{
    const pdx_spool_writer *gaps = &self->gaps;
    if (!has_overflowed(gaps))
        return gaps->start + self->offset;
    size_t size_bytes = PDX_MIN(count * GAP_BYTES, pdx_temp_size(gaps->file) - self->offset);
    return pdx_temp_read(gaps->file, self->offset, gaps->start, size_bytes, err) ? gaps->start
                                                                                 : NULL;
}

static bool read_positions(pdx_postings *postings, uint32_t *positions, size_t count,
                           pdx_error *err)
{
    renumbered *self = (renumbered *)postings;
    while (count > 0) {
        if (self->left_positions == 0) {
            self->left_positions = self->next_placed->freq;
            self->offset = self->next_placed++->offset;
            self->position = 0;
        }
        size_t part = PDX_MIN(PDX_MIN(count, self->left_positions), (size_t)READ_VALUES);
        const uint8_t *start = next_gaps(self, part, err), *at = start;
        if (start == NULL)
            return false;
        uint32_t position = self->position;
        for (size_t i = 0; i < part; i++)
            *positions++ = position += (uint32_t)pdx_varint_get(&at);
        self->position = position;
        self->offset += (uint64_t)(at - start);
        self->left_positions -= (uint32_t)part;
        count -= part;
    }
    return true;
}

pdx_postings *pdx_renumbered_open(pdx_postings *source, const pdx_renumbering *how, pdx_error *err)
{
    renumbered *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return NULL;
    self->postings = (pdx_postings){next_term, read_postings, read_positions};
    self->source = source;
    self->how = *how;
    self->doc_bits = pdx_bit_width(how->documents);
    self->bin_shift = pdx_bit_width(how->documents / BINS);
    size_t gap_bytes = how->index_options == PDX_INDEX_POSITIONS ? how->memory_bytes / 2 : 0;
    self->capacity = PDX_MIN((how->memory_bytes - gap_bytes) / (2 * sizeof(entry)), how->documents);
    self->capacity =
        PDX_MAX(self->capacity, PDX_MAX((size_t)1 << self->bin_shift, (size_t)READ_VALUES));
    self->spare = pdx_alloc_array(self->capacity, sizeof(entry), err);
    if (self->spare != NULL &&
        pdx_spool_writer_open(&self->entries, NULL, self->capacity * sizeof(entry), err) &&
        pdx_spool_writer_open(&self->gaps, NULL,
                              PDX_MAX(gap_bytes, (size_t)READ_VALUES * GAP_BYTES), err) &&
        load_map(self, err))
        return &self->postings;
    pdx_renumbered_close(&self->postings);
    return NULL;
}

void pdx_renumbered_close(pdx_postings *postings)
{
    renumbered *self = (renumbered *)postings;
    if (self == NULL)
        return;
    pdx_temp_close(self->entries.file);
    pdx_temp_close(self->gaps.file);
    pdx_spool_writer_close(&self->entries);
    pdx_spool_writer_close(&self->gaps);
    pdx_free(self->spare);
    pdx_free(self->map);
    pdx_free(self);
}
