/* Every codec, sampling and bitmap policy against lists in memory, with tiny chunks, pair tables
 * and blocks. Each check returns whether it held, since an assertion costs a system call. */
#include <stdlib.h>

#include "base/compiler.h"
#include "base/memory.h"
#include "codec/docids/codec.h"
#include "codec/stored.h"

enum { MOST_WORDS = 600 };

typedef struct subject {
    stored *index;
    size_t number;
    const test_list *list;
    uint32_t documents;
    bool ordinals;
    test_random *random;
} subject;

static uint32_t below(const subject *self, uint32_t bound)
{
    return test_random_below(self->random, bound);
}

static pdx_cursor *open_cursor(const subject *self, bool whole)
{
    return stored_cursor(self->index, self->number,
                         (pdx_cursor_options){1 + below(self, 4), whole,
                                              (pdx_search)below(self, PDX_SEARCH_LOOKUP + 1)});
}

static uint32_t rank_of(const test_list *list, uint64_t doc)
{
    uint32_t low = 0;
    for (uint32_t high = list->length; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (list->docs[middle] < doc)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint32_t doc_at(const test_list *list, uint32_t rank)
{
    return rank < list->length ? list->docs[rank] : PDX_DOC_END;
}

static uint64_t word_of(const test_list *list, uint32_t index)
{
    uint64_t bits = 0;
    for (uint32_t at = rank_of(list, (uint64_t)index * 64); doc_at(list, at) / 64 == index; at++)
        bits |= (uint64_t)1 << list->docs[at] % 64;
    return bits;
}

/* A document after `doc`, at any distance and often beside one of the list's. */
static uint32_t onward(const subject *self, uint32_t doc)
{
    uint32_t near =
        doc_at(self->list, rank_of(self->list, doc) + below(self, 1U << below(self, 10)));
    near = near == PDX_DOC_END ? doc + below(self, self->documents) : near;
    uint32_t reach = 1U << below(self, 8);
    near -= below(self, PDX_MIN(near, reach) + 1);
    return PDX_MAX(doc, near) + 1;
}

static bool reads_whole_in_contiguous_blocks(const subject *self)
{
    const pdx_list_ref *ref = &self->index->refs[self->number];
    uint64_t payload = self->index->file->payload_bytes;
    pdx_cursor *cursor = open_cursor(self, true);
    for (uint32_t at = 0, doc = 0; at <= self->list->length; at++, doc++)
        if ((doc = pdx_cursor_next_geq(cursor, doc)) != doc_at(self->list, at))
            return false;
    uint64_t blocks = self->index->fetch.counts.needed[PDX_BLOCK_LIST];
    uint64_t bound = ref->inline_bits != 0 ? 0 : 1 + (ref->size_bytes - 1 + payload - 1) / payload;
    return blocks == pdx_list_blocks(ref, (uint32_t)payload) && blocks <= bound &&
           (ref->size_bytes > payload || blocks <= 1) &&
           self->index->fetch.counts.read_blocks == blocks;
}

static bool searches(const subject *self)
{
    pdx_cursor *cursor = open_cursor(self, false);
    for (uint32_t target = below(self, 2); target < self->documents + 70;) {
        uint32_t at = rank_of(self->list, target);
        uint32_t ahead[] = {target, onward(self, target)};
        if (below(self, 4) == 0 && pdx_cursor_prefetch(cursor, ahead, 2) == 0)
            return false;
        uint32_t doc = pdx_cursor_next_geq(cursor, target);
        if (doc == doc_at(self->list, at) && doc != PDX_DOC_END && below(self, 3) == 0) {
            target = doc = pdx_cursor_next_geq(cursor, doc + 1);
            at++;
        }
        if (doc != doc_at(self->list, at))
            return false;
        if (doc == PDX_DOC_END)
            break;
        if (self->ordinals && pdx_cursor_ordinal(cursor) != at)
            return false;
        target = onward(self, target);
    }
    return true;
}

static bool decodes(const subject *self)
{
    pdx_cursor *cursor = open_cursor(self, false);
    for (uint32_t from = 0; from < self->documents;) {
        uint32_t docs[400];
        uint32_t until = onward(self, from);
        uint32_t first = rank_of(self->list, from);
        uint32_t ordinal = first;
        size_t capacity = 1 + below(self, PDX_COUNT_OF(docs));
        size_t count = pdx_cursor_decode(cursor, from, until, docs, capacity, &ordinal);
        if (count != PDX_MIN(capacity, rank_of(self->list, until) - first) ||
            memcmp(docs, self->list->docs + first, count * sizeof *docs) != 0 ||
            (self->ordinals && ordinal != first))
            return false;
        from = count == capacity ? docs[count - 1] + 1 : until;
        from = below(self, 2) == 0 ? from : onward(self, from);
    }
    return true;
}

/* Batches of sparse or dense targets, between which the cursor may decode or start again. */
static bool locates(const subject *self)
{
    pdx_cursor *cursor = open_cursor(self, false);
    unsigned rewinds = 2;
    for (uint32_t next = below(self, 2); self->ordinals && next < self->documents;) {
        uint32_t docs[200], ordinals[PDX_COUNT_OF(docs)];
        size_t count = 0;
        bool dense = below(self, 3) == 0;
        for (size_t most = 1 + below(self, 1U << below(self, 8)); count < most;) {
            docs[count++] = next;
            next = dense ? next + 1 + below(self, 2) : onward(self, next);
            most = next < self->documents + 70 ? most : count;
        }
        pdx_cursor_locate_all(cursor, docs, count, ordinals);
        for (size_t i = 0; i < count; i++) {
            uint32_t at = rank_of(self->list, docs[i]);
            if (ordinals[i] != (doc_at(self->list, at) == docs[i] ? at : PDX_DOC_END))
                return false;
        }
        if (below(self, 3) == 0 &&
            pdx_cursor_next_geq(cursor, next) != doc_at(self->list, rank_of(self->list, next)))
            return false;
        if (rewinds > 0 && below(self, 8) == 0) {
            pdx_cursor_rewind(cursor);
            rewinds--;
            next = below(self, next);
        }
    }
    return true;
}

/* Some postings of each group of up to PDX_SELECT_RANGE, as ranking asks for them. */
static bool selects(const subject *self)
{
    pdx_cursor *cursor = open_cursor(self, false);
    for (uint32_t first = 0, end; self->ordinals && first < self->list->length; first = end) {
        uint32_t ordinals[PDX_SELECT_RANGE], docs[PDX_SELECT_RANGE];
        uint32_t from = first == 0 ? 0 : self->list->docs[first - 1] + 1,
                 step = 1U << below(self, 8);
        size_t count = 0;
        end = first + 1 + below(self, PDX_SELECT_RANGE);
        end = PDX_MIN(end, self->list->length);
        for (uint32_t at = first + below(self, step); at < end; at += 1 + below(self, step))
            ordinals[count++] = at;
        if (below(self, 5) == 0 && pdx_cursor_next_geq(cursor, from) != self->list->docs[first])
            return false;
        if (!pdx_cursor_select(cursor, from, self->list->docs[end - 1] + 1, ordinals, count, docs))
            return false;
        for (size_t i = 0; i < count; i++)
            if (docs[i] != self->list->docs[ordinals[i]])
                return false;
    }
    return true;
}

static bool paints(const subject *self)
{
    pdx_cursor *cursor = open_cursor(self, false);
    for (uint32_t from = 0; from < (self->documents + 63) / 64;) {
        uint64_t ring[PDX_RING_WORDS] = {0};
        uint32_t until = from + 1 + below(self, below(self, 2) == 0 ? 3 : PDX_PAINTED_WORDS);
        uint32_t next = pdx_cursor_paint(cursor, from, until, ring);
        for (uint32_t index = from; index < until; index++)
            if (ring[index % PDX_RING_WORDS] != word_of(self->list, index))
                return false;
        if (rank_of(self->list, (uint64_t)next * 64) != rank_of(self->list, (uint64_t)until * 64))
            return false;
        from = PDX_MAX(next, onward(self, until * 64) / 64);
    }
    return true;
}

static bool reads_sets(const subject *self)
{
    uint32_t index[MOST_WORDS];
    uint64_t bits[MOST_WORDS];
    pdx_cursor *cursor = open_cursor(self, below(self, 2));
    for (uint32_t from = 0; from != PDX_DOC_END;) {
        size_t capacity = PDX_DOCSET_LEAST_WORDS + below(self, 1U << below(self, 10));
        pdx_docset set = {index + MOST_WORDS - capacity, bits + MOST_WORDS - capacity, 0, capacity};
        uint32_t until = below(self, 2) == 0 ? PDX_DOC_END : onward(self, from * 64) / 64 + 1;
        uint32_t next = pdx_cursor_read(cursor, from, until, &set);
        uint32_t at = rank_of(self->list, (uint64_t)from * 64);
        for (size_t i = 0; i < set.count; i++) {
            if (set.index[i] != doc_at(self->list, at) / 64 || set.index[i] >= until ||
                set.bits[i] != word_of(self->list, set.index[i]))
                return false;
            at += (uint32_t)__builtin_popcountll(set.bits[i]);
        }
        if (next <= from || at != rank_of(self->list, (uint64_t)next * 64))
            return false;
        from = next != PDX_DOC_END && below(self, 4) == 0 ? next + below(self, 3) : next;
    }
    return true;
}

/* Marks the pages that a word's documents fall in, and returns how many are new. */
static uint32_t count_pages(const pdx_cursor *cursor, uint32_t index, uint64_t bits,
                            uint32_t documents, uint32_t *next_page)
{
    uint32_t count = 0;
    for (; bits != 0; bits &= bits - 1) {
        uint32_t doc = index * 64 + (uint32_t)__builtin_ctzll(bits);
        if (doc >= documents || doc < pdx_cursor_page_start(cursor, *next_page))
            continue;
        while (pdx_cursor_page_start(cursor, *next_page) <= doc)
            ++*next_page;
        count++;
    }
    return count;
}

static bool filters_sets(const subject *self, bool keep)
{
    uint32_t index[MOST_WORDS];
    uint64_t bits[MOST_WORDS];
    uint32_t expected_index[MOST_WORDS];
    uint64_t expected_bits[MOST_WORDS];
    pdx_cursor *cursor = open_cursor(self, false);
    uint32_t next_page = 0;
    uint32_t pages = 0;
    for (uint32_t word = 0; word <= self->documents / 64;) {
        pdx_docset set = {index, bits, 0, 1 + below(self, MOST_WORDS)};
        uint32_t density = below(self, 3);
        size_t expected = 0;
        for (; set.count < set.capacity && word <= self->documents / 64; set.count++) {
            index[set.count] = expected_index[expected] = word;
            bits[set.count] = (density == 0 ? 0 : test_random_next(self->random)) |
                              (uint64_t)1 << below(self, 64);
            expected_bits[expected] =
                bits[set.count] & (word_of(self->list, word) ^ (keep ? 0 : ~0ULL));
            expected += expected_bits[expected] != 0;
            pages += count_pages(cursor, word, bits[set.count], self->documents, &next_page);
            bool adjacent = density == 2 && below(self, 100) != 0;
            word = adjacent ? word + 1 : onward(self, word * 64 + 63) / 64;
        }
        (keep ? pdx_cursor_keep : pdx_cursor_drop)(cursor, &set);
        if (set.count != expected || memcmp(index, expected_index, expected * sizeof *index) != 0 ||
            memcmp(bits, expected_bits, expected * sizeof *bits) != 0)
            return false;
    }
    return self->index->fetch.counts.read_blocks ==
           (self->index->refs[self->number].inline_bits != 0 ? 0 : pages);
}

static const char *first_fault(const subject *self)
{
    if (!reads_whole_in_contiguous_blocks(self))
        return "next";
    if (!searches(self))
        return "next_geq";
    if (!decodes(self))
        return "decode";
    if (!selects(self))
        return "select";
    if (!paints(self))
        return "paint";
    if (!locates(self))
        return "locate_all";
    if (!reads_sets(self))
        return "read";
    if (!filters_sets(self, true))
        return "keep";
    return filters_sets(self, false) ? NULL : "drop";
}

static pdx_list_summary try_settings(pdx_list_settings settings, uint64_t seed)
{
    static const uint32_t sizes[] = {1, 70, 3000, 20000, 60000, 900000, PDX_MAX_SEGMENT_DOCUMENTS};
    test_random random = {seed};
    test_lists all = {.documents = sizes[seed % PDX_COUNT_OF(sizes)]};
    test_lists_add_random(&all, &random, 24);
    settings.sampling_value = 1 + test_random_below(&random, 1U << test_random_below(&random, 7));
    settings.ordinals = test_random_below(&random, 2);
    pdx_list_writer_options options = {settings, .threads = 1 + test_random_below(&random, 2),
                                       .chunk_symbols = 128U << test_random_below(&random, 8),
                                       .table_pairs = 500U << test_random_below(&random, 6),
                                       .sample_symbols = test_random_below(&random, 2) * 3000ULL};
    stored index;
    stored_open(&index, &all, options, seed % 4 == 0 ? 4096 : 512);
    for (size_t i = 0; i < all.count; i++) {
        const char *fault = first_fault(
            &(subject){&index, i, &all.lists[i], all.documents, settings.ordinals, &random});
        if (fault != NULL)
            cr_assert_fail("%s is wrong: seed %lu, list %zu, sampling %d, bitmaps %d. %s", fault,
                           seed, i, settings.sampling, settings.bitmaps, index.err.message);
    }
    stored_close(&index);
    test_lists_free(&all);
    return index.summary;
}

static void try_codec(pdx_codec_number codec)
{
    uint64_t seed = 1000 * (uint64_t)codec;
    for (pdx_bitmaps bitmaps = PDX_BITMAPS_AUTO; bitmaps <= PDX_BITMAPS_PAPER; bitmaps++) {
        for (pdx_sampling sampling = PDX_SAMPLING_AUTO; sampling <= PDX_SAMPLING_B; sampling++) {
            uint64_t in_bitmaps = 0;
            uint64_t rules = 0;
            for (int round = 0; round < 7; round++) {
                setenv("PAIRDEX_PORTABLE", seed % 3 == 0 ? "1" : "0", 1);
                pdx_list_summary summary =
                    try_settings((pdx_list_settings){codec, sampling, .bitmaps = bitmaps}, seed++);
                in_bitmaps += summary.bitmap_postings;
                rules += summary.rules;
            }
            cr_assert_eq(in_bitmaps > 0, bitmaps != PDX_BITMAPS_OFF);
            cr_assert_eq(rules > 0, pdx_codec_of(codec)->has_grammar);
        }
    }
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

#define TEST_CODEC(NAME, name)                                                                     \
    Test(cursor, name)                                                                             \
    {                                                                                              \
        try_codec(PDX_CODEC_##NAME);                                                               \
    }
PDX_CODEC_TABLE(TEST_CODEC)
