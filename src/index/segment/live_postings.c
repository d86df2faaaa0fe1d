/* Presents several segments as one stream of postings. The union of their term dictionaries gives
 * the terms in order, and a term's lists are read one segment after another. A live document's new
 * docid is the number of live documents before it, so every list stays increasing. With segments of
 * 4 and 2 documents, of which x is deleted:
 *
 *     old docids   0 x 2 3 | 0 1
 *     new docids   0   1 2 | 3 4 */
#include "index/segment/live_postings.h"

#include "base/memory.h"
#include "index/segment/list_scan.h"
#include "index/segment/term_union.h"

/* Short lists that follow each other share a few blocks. */
#define CACHE_BYTES (256 * PDX_KIB)

enum { FREQ_BLOCKS_PER_PROGRESS = 1 << 14 };

typedef struct source {
    pdx_list_scan scan;       /* reads one segment's lists */
    uint32_t base;            /* the live documents of the segments before it */
    uint32_t *deleted_before; /* for each word of its bitmap of deletions, the bits set in earlier
                                 words */
} source;

typedef struct live {
    pdx_postings postings;   /* the interface; it comes first, so that the two pointers convert */
    pdx_fetch fetch;         /* reads the blocks of all segments */
    pdx_term_union terms;    /* stands on the current term */
    source *sources;         /* one for each segment */
    size_t count;            /* how many of them are open */
    bool started;            /* whether the first term has been handed out */
    size_t next_holder;      /* the element of `terms.holders` whose list is read next */
    source *current;         /* the segment whose list is being read; NULL between two lists */
    uint32_t at;             /* the next posting to hand out, of those in its scan */
    uint32_t next_placed;    /* the next posting there whose positions are to be handed out */
    uint32_t left_positions; /* the unread positions of the posting before that */
    const pdx_observer *observer;
    const char *phase;    /* the name under which progress is reported */
    uint64_t freq_blocks; /* counts those read, to space out the reports */
    uint64_t total_bytes; /* the size of all the segments' files */
    pdx_error failure;    /* where the scans record theirs */
} live;

uint64_t pdx_live_postings_bytes(const pdx_segment_record *record)
{
    size_t words = record->deleted.documents == 0 ? 0 : pdx_bitmap_words(record->head.documents);
    return PDX_LIST_SCAN_BYTES + CACHE_BYTES + words * sizeof(uint32_t);
}

/* Passes a scan's failure on to the caller, and tells whether there was none. */
static bool is_sound(const live *all, pdx_error *err)
{
    if (PDX_UNLIKELY(pdx_failed(&all->failure)))
        pdx_error_adopt(err, &all->failure);
    return !pdx_failed(&all->failure);
}

static bool next_term(pdx_postings *self, pdx_bytes *term, pdx_error *err)
{
    live *all = (live *)self;
    if (all->started && !pdx_term_union_next(&all->terms, err))
        return false;
    all->started = true;
    all->next_holder = 0;
    all->current = NULL;
    *term = all->terms.term;
    return true;
}

/* Reads the term's next postings, from this segment or the next that has it. False at the term's
 * end, and on failure. */
static bool next_freq_block(live *all, pdx_error *err)
{
    if (all->freq_blocks++ % FREQ_BLOCKS_PER_PROGRESS == 0 &&
        !pdx_progress(all->observer, all->phase,
                      PDX_MIN(all->fetch.counts.read_bytes, all->total_bytes), all->total_bytes,
                      err))
        return false;
    all->at = 0;
    while (all->current == NULL || !pdx_list_scan_next(&all->current->scan)) {
        all->current = NULL;
        if (all->next_holder == all->terms.holder_count || pdx_failed(err))
            return false;
        uint32_t holder = all->terms.holders[all->next_holder++];
        all->current = &all->sources[holder];
        pdx_list_scan_start(&all->current->scan,
                            pdx_term_iterator_info(&all->terms.iterators[holder]));
    }
    return true;
}

static uint32_t renumber(const source *from, uint32_t doc)
{
    const uint64_t *deleted = from->scan.segment->deleted;
    if (deleted == NULL)
        return from->base + doc;
    return from->base + doc - pdx_bitmap_before(deleted, from->deleted_before, doc);
}

static bool read_postings(pdx_postings *self, uint32_t *docs, uint32_t *freqs, size_t capacity,
                          size_t *count, pdx_error *err)
{
    live *all = (live *)self;
    size_t taken = 0;
    while (taken == 0 && ((all->current != NULL && all->at < all->current->scan.count) ||
                          next_freq_block(all, &all->failure))) {
        const pdx_list_scan *scan = &all->current->scan;
        uint32_t at = all->next_placed = all->at;
        for (; at < scan->count && taken < capacity; at++) {
            docs[taken] = renumber(all->current, scan->docs[at]);
            if (freqs != NULL)
                freqs[taken] = scan->freqs[at];
            taken += !pdx_bitmap_has(scan->segment->deleted, scan->docs[at]);
        }
        all->at = at;
    }
    all->left_positions = 0;
    *count = taken;
    return is_sound(all, err);
}

static bool read_positions(pdx_postings *self, uint32_t *positions, size_t count, pdx_error *err)
{
    live *all = (live *)self;
    pdx_list_scan *scan = &all->current->scan;
    for (size_t done = 0; done < count && !pdx_failed(&all->failure);) {
        if (all->left_positions == 0) {
            while (pdx_bitmap_has(scan->segment->deleted, scan->docs[all->next_placed]))
                all->next_placed++;
            all->left_positions = scan->freqs[all->next_placed];
            pdx_position_cursor_seek(&scan->positions, scan->first_ordinal + all->next_placed++);
        }
        size_t part = pdx_position_cursor_copy(&scan->positions, positions + done, count - done);
        all->left_positions -= (uint32_t)part;
        done += part;
    }
    return is_sound(all, err);
}

static bool open_sources(live *all, const pdx_segments *segments, pdx_error *err)
{
    uint32_t base = 0;
    all->sources = pdx_alloc_array(segments->count, sizeof *all->sources, err);
    while (all->sources != NULL && all->count < segments->count) {
        const pdx_segment *segment = &segments->at[all->count];
        source *from = &all->sources[all->count++];
        from->base = base;
        base += (uint32_t)pdx_live_documents(&segment->record);
        all->total_bytes += segment->file->blocks * segment->file->block_bytes;
        (void)pdx_list_scan_open(&from->scan, segment, &all->fetch, &all->failure);
        if (!is_sound(all, err) ||
            (segment->deleted != NULL && (from->deleted_before = pdx_bitmap_counts(
                                              segment->deleted, segment->documents, err)) == NULL))
            return false;
    }
    return all->sources != NULL;
}

pdx_postings *pdx_live_postings_open(const pdx_segments *segments, const pdx_observer *observer,
                                     const char *phase, pdx_error *err)
{
    PDX_ASSERT(segments->live_documents <= PDX_MAX_SEGMENT_DOCUMENTS);
    live *all = pdx_alloc(sizeof *all, err);
    if (all == NULL)
        return NULL;
    all->postings = (pdx_postings){next_term, read_postings, read_positions};
    all->observer = observer;
    all->phase = phase;
    uint32_t block_bytes = PDX_MIN_BLOCK_BYTES;
    for (size_t i = 0; i < segments->count; i++)
        block_bytes = PDX_MAX(block_bytes, segments->at[i].file->block_bytes);
    size_t cache_bytes = segments->count * (PDX_LIST_SCAN_BYTES + CACHE_BYTES) / 8 * 7;
    if (pdx_fetch_open_alone(&all->fetch, block_bytes, cache_bytes, err) &&
        open_sources(all, segments, err) &&
        pdx_term_union_open(&all->terms, segments->at, segments->count, &all->fetch, PDX_FIRST_TERM,
                            err))
        return &all->postings;
    pdx_live_postings_close(&all->postings);
    return NULL;
}

void pdx_live_postings_close(pdx_postings *postings)
{
    live *all = (live *)postings;
    if (all == NULL)
        return;
    pdx_term_union_close(&all->terms);
    for (size_t i = 0; i < all->count; i++) {
        pdx_list_scan_close(&all->sources[i].scan);
        pdx_free(all->sources[i].deleted_before);
    }
    pdx_free(all->sources);
    pdx_fetch_close_alone(&all->fetch);
    pdx_free(all);
}
