/* Moves a cursor by sets of documents: reads a list into a set, or filters a set of candidates
 * by a list.
 *
 * A filter takes one skip block at a time, and only those that a candidate falls in. A bitmap is
 * compared with the candidates word by word. Coded symbols are skipped by their sums up to the
 * first candidate; from there to the last candidate their masks are ORed (*painted*) into `ring`,
 * a circular bitmap, which is then compared in the same way. Only the candidates' words of the
 * ring are cleared and read, so the others may hold anything.
 *
 * A skip block may end in the middle of a word. That word's candidates before the end, the *edge*,
 * are decided at once, and those that stay wait in `carry`; the word is written out when later
 * skip blocks have decided the others. */
#include "base/assert.h"
#include "codec/cursor/cursor_state.h"

static uint32_t first_doc(uint32_t index, uint64_t bits)
{
    return index * 64 + (uint32_t)__builtin_ctzll(bits);
}

/* Where to go on, once all documents before `from` have been given. */
static uint32_t next_word(const pdx_cursor *cursor, uint32_t from)
{
    const pdx_skip_block *skip_block = &cursor->skip_block;
    uint32_t documents = cursor->lists->documents;
    bool exhausted = skip_block->end_doc == documents && !skip_block->bitmap &&
                     skip_block->bit >= skip_block->end_bit;
    return cursor->failed || exhausted || from >= documents ? PDX_DOC_END : from / 64;
}

uint32_t pdx_cursor_read(pdx_cursor *cursor, uint32_t from_word, uint32_t until_word,
                         pdx_docset *set)
{
    PDX_ASSERT(set->capacity >= PDX_DOCSET_LEAST_WORDS);
    uint32_t documents = cursor->lists->documents;
    uint32_t until = (uint32_t)PDX_MIN((uint64_t)until_word * 64, documents);
    pdx_sink sink = {PDX_SINK_WORDS,
                     (uint32_t)PDX_MIN((uint64_t)from_word * 64, documents),
                     .numbers = set->index,
                     .words = set->bits,
                     .limit = set->capacity - 1,
                     .last_index = UINT32_MAX};
    while (sink.from < until && pdx_cursor_seek(cursor, sink.from, until)) {
        sink.until = PDX_MIN(until, cursor->skip_block.end_doc);
        pdx_cursor_walk(cursor, &sink);
        sink.from = sink.until;
        if (sink.count >= sink.limit)
            until = PDX_MIN(until, (sink.from + 63) / 64 * 64);
    }
    set->count = cursor->failed ? 0 : sink.count;
    return next_word(cursor, sink.from);
}

static void paint_bitmap(const pdx_skip_block *skip_block, uint32_t from, uint32_t until,
                         uint64_t *ring)
{
    until = (uint32_t)PDX_MIN(until, pdx_bitmap_end(skip_block));
    if (from >= until)
        return;
    uint32_t index = from / 64, last = (until - 1) / 64;
    uint64_t word = pdx_bitmap_word(skip_block, index);
    const uint8_t *bytes = skip_block->data + skip_block->bit / 8;
    for (size_t first_byte = skip_block->doc / 8; index < last;) {
        ring[index++ % PDX_RING_WORDS] |= word;
        word = pdx_load64(bytes + ((size_t)index * 8 - first_byte));
    }
    ring[last % PDX_RING_WORDS] |= word & UINT64_MAX >> (0 - until) % 64;
}

uint32_t pdx_cursor_paint(pdx_cursor *cursor, uint32_t from_word, uint32_t until_word,
                          uint64_t *ring)
{
    PDX_ASSERT(from_word < until_word && until_word - from_word <= PDX_PAINTED_WORDS);
    uint32_t until = PDX_MIN(until_word * 64, cursor->lists->documents);
    pdx_sink sink = {PDX_SINK_RING, from_word * 64, .words = ring, .wanted = &from_word,
                     .wanted_end = &from_word + 1};
    while (sink.from < until && pdx_cursor_seek(cursor, sink.from, until)) {
        sink.until = PDX_MIN(until, cursor->skip_block.end_doc);
        if (cursor->skip_block.bitmap)
            paint_bitmap(&cursor->skip_block, sink.from, sink.until, ring);
        else
            pdx_cursor_walk(cursor, &sink);
        sink.from = sink.until;
    }
    /* A damaged list may go past the last document. */
    ring[until / 64 % PDX_RING_WORDS] &= pdx_low_bits(UINT64_MAX, until % 64);
    return next_word(cursor, sink.from);
}

typedef struct filter {
    uint32_t *index;  /* the set's arrays, which are rewritten in place */
    uint64_t *bits;   /* bits[at] holds only the candidates that are still undecided */
    size_t at, count; /* the word that is being decided, and the number of words */
    size_t kept;      /* the words written back so far; never more than `at` */
    uint64_t carry;   /* the candidates of word `at` that are already known to stay */
    uint64_t flip;    /* 0 to keep what the list holds, all ones to drop it */
} filter;

/* Fetches the pages that the next candidates fall in, unless the first of them is held. */
static void fetch_candidates(pdx_cursor *cursor, const filter *set, uint32_t doc)
{
    uint32_t pages[PDX_CURSOR_MAX_BLOCKS];
    size_t planned = 0;
    uint32_t page = pdx_cursor_find_page(cursor, cursor->page_number, doc);
    if (cursor->options.whole || pdx_cursor_frame(cursor, page) != NULL)
        return;
    for (size_t at = set->at;; page = pdx_cursor_find_page(cursor, page + 1, doc)) {
        pages[planned++] = page;
        if (planned == cursor->options.max_blocks || page + 1 == cursor->pages)
            break;
        uint32_t end = pdx_cursor_page_start(cursor, page + 1);
        for (size_t size = set->count - at; size > 1; size -= size / 2)
            at += set->index[at + size / 2] <= end / 64 ? size / 2 : 0;
        uint64_t bits = set->index[at] < end / 64 ? 0 : set->bits[at];
        if (set->index[at] == end / 64)
            bits &= UINT64_MAX << end % 64;
        if (bits == 0 && ++at == set->count)
            break;
        doc = first_doc(set->index[at], bits != 0 ? bits : set->bits[at]);
        if (doc >= cursor->lists->documents)
            break;
    }
    pdx_cursor_hold(cursor, pages, planned);
}

/* Finishes word `at`, given the documents that the list holds in it. */
PDX_INLINE void decide(filter *set, uint64_t held)
{
    uint64_t bits = (set->bits[set->at] & (held ^ set->flip)) | set->carry;
    set->index[set->kept] = set->index[set->at++];
    set->bits[set->kept] = bits;
    set->kept += bits != 0;
    set->carry = 0;
}

PDX_INLINE bool before_word(const filter *set, uint32_t index)
{
    return set->at < set->count && set->index[set->at] < index;
}

/* The candidates of word `at` that lie before `until`, if `until` falls in that word; else 0. */
PDX_INLINE uint64_t edge_bits(const filter *set, size_t at, uint32_t until)
{
    return at < set->count && set->index[at] == until / 64 ? pdx_low_bits(set->bits[at], until % 64)
                                                           : 0;
}

/* Decides only the candidates `edge` of word `at`. */
PDX_INLINE void decide_edge(filter *set, uint64_t edge, uint64_t held)
{
    set->carry |= edge & (held ^ set->flip);
    set->bits[set->at] ^= edge;
    if (set->bits[set->at] == 0)
        decide(set, 0);
}

/* Decides the candidates before `until`, where the list is known to have no document. */
PDX_INLINE void filter_nothing(filter *set, uint32_t until)
{
    while (before_word(set, until / 64))
        decide(set, 0);
    uint64_t edge = edge_bits(set, set->at, until);
    if (edge != 0)
        decide_edge(set, edge, 0);
}

PDX_INLINE void filter_bitmap(filter *set, const pdx_skip_block *skip_block)
{
    uint32_t until = (uint32_t)PDX_MIN(skip_block->end_doc, pdx_bitmap_end(skip_block));
    const uint8_t *bytes = skip_block->data + skip_block->bit / 8;
    size_t first_byte = skip_block->doc / 8;
    if (before_word(set, until / 64))
        decide(set, pdx_bitmap_word(skip_block, set->index[set->at]));
    while (before_word(set, until / 64))
        decide(set, pdx_load64(bytes + ((size_t)set->index[set->at] * 8 - first_byte)));
    uint64_t edge = edge_bits(set, set->at, until);
    if (edge != 0)
        decide_edge(set, edge, pdx_bitmap_word(skip_block, until / 64));
    filter_nothing(set, skip_block->end_doc);
}

/* Decides the candidates from `from` to the end of the open skip block, or as many as the ring
 * spans. */
PDX_INLINE void filter_coded(filter *set, pdx_cursor *cursor, uint32_t from, uint64_t *ring)
{
    /* Painting may spill into a word on either side of the range. The range is a little shorter
     * than the ring, so that a spill cannot wrap around onto a candidate's word. */
    uint32_t until = PDX_MIN(cursor->skip_block.end_doc, (from / 64 + PDX_PAINTED_WORDS) * 64);
    size_t end = set->at;
    for (; end < set->count && set->index[end] < until / 64; end++)
        ring[set->index[end] % PDX_RING_WORDS] = 0;
    ring[until / 64 % PDX_RING_WORDS] = 0;
    uint64_t edge = edge_bits(set, end, until);
    size_t last = edge != 0 ? end : end - 1;
    pdx_sink sink = {PDX_SINK_RING,
                     from,
                     set->index[last] * 64 + pdx_bit_width(edge != 0 ? edge : set->bits[last]),
                     .words = ring,
                     .wanted = set->index + set->at,
                     .wanted_end = set->index + last + 1};
    pdx_cursor_walk(cursor, &sink);
    while (set->at < end)
        decide(set, ring[set->index[set->at] % PDX_RING_WORDS]);
    if (edge != 0)
        decide_edge(set, edge, ring[until / 64 % PDX_RING_WORDS]);
}

PDX_INLINE void filter_set(pdx_cursor *cursor, pdx_docset *docs, uint64_t flip)
{
    uint64_t ring[PDX_RING_WORDS];
    filter set = {docs->index, docs->bits, .count = docs->count, .flip = flip};
    while (set.at < set.count) {
        uint32_t from = first_doc(set.index[set.at], set.bits[set.at]);
        if (from >= PDX_MAX(cursor->skip_block.end_doc, cursor->page.end_doc) &&
            from < cursor->lists->documents && !cursor->failed) {
            /* Only a copy has its address taken, so that `set` can stay in registers. */
            filter copy = set;
            fetch_candidates(cursor, &copy, from);
        }
        if (!pdx_cursor_seek(cursor, from, 0))
            filter_nothing(&set, PDX_DOC_END);
        else if (cursor->skip_block.bitmap)
            filter_bitmap(&set, &cursor->skip_block);
        else
            filter_coded(&set, cursor, from, ring);
    }
    docs->count = set.kept;
}

void pdx_cursor_keep(pdx_cursor *cursor, pdx_docset *set)
{
    filter_set(cursor, set, 0);
}

void pdx_cursor_drop(pdx_cursor *cursor, pdx_docset *set)
{
    filter_set(cursor, set, UINT64_MAX);
}
