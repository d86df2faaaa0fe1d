/* Finds the skip block of a page that a document falls in, by a search among the page's samples.
 *
 * The default tries the next skip block and then searches by halves. The other searches are
 * those that the paper compares (Claude, Fariña and Navarro, "Re-Pair Compression of Inverted
 * Lists"), and `--intersect` selects them. Samples are untrusted, so `enter` checks the one that
 * a search ends at. */
#include "codec/cursor/cursor_state.h"

enum { PLANNED_TARGETS = 512 };

/* Each search starts from the skip block `first`, which begins at or before `doc`, and returns
 * the last one that does. */

static uint32_t sequential(const pdx_page *page, uint32_t first, uint32_t doc)
{
    while (first + 1 < page->skip_blocks && pdx_page_doc(page, first + 1) <= doc)
        first++;
    return first;
}

static uint32_t binary(const pdx_page *page, uint32_t first, uint32_t end, uint32_t doc)
{
    for (uint32_t size = end - first; size > 1; size -= size / 2)
        first += pdx_page_doc(page, first + size / 2) <= doc ? size / 2 : 0;
    return first;
}

static uint32_t exponential(const pdx_page *page, uint32_t first, uint32_t doc)
{
    uint32_t step = 1;
    for (; first + step < page->skip_blocks && pdx_page_doc(page, first + step) <= doc; step *= 2)
        first += step;
    return binary(page, first, PDX_MIN(first + step, page->skip_blocks), doc);
}

/* Under (b)-sampling the bucket of `doc` gives its skip block directly. A symbol belongs to the
 * bucket of its last document, though, so a rule that covers `doc` may lie in a later one. */
static uint32_t lookup(const pdx_page *page, uint32_t first, uint32_t doc)
{
    uint32_t bucket = doc >> page->bucket_bits;
    if (bucket > page->first_bucket + first)
        first = PDX_MIN(bucket - page->first_bucket, page->skip_blocks - 1);
    return exponential(page, first, doc);
}

static uint32_t search(const pdx_page *page, pdx_search kind, uint32_t first, uint32_t planned,
                       uint32_t doc)
{
    switch (kind) {
    case PDX_SEARCH_NONE:
        return first;
    case PDX_SEARCH_SEQUENTIAL:
        return sequential(page, first, doc);
    case PDX_SEARCH_BINARY:
        return binary(page, first, page->skip_blocks, doc);
    case PDX_SEARCH_EXPONENTIAL:
        return exponential(page, first, doc);
    case PDX_SEARCH_MEDIAN:
        return PDX_MAX(first, planned);
    default:
        if (page->flags & PDX_PAGE_BUCKETED)
            return lookup(page, first, doc);
        if (first + 1 == page->skip_blocks || pdx_page_doc(page, first + 1) > doc)
            return first;
        return binary(page, first + 1, page->skip_blocks, doc);
    }
}

/* Reads the bit that tells a Rice block from symbols. A Rice block is decoded at once. */
static bool choose_walks(pdx_cursor *cursor)
{
    pdx_skip_block *skip_block = &cursor->skip_block;
    cursor->walks = cursor->lists->decoder.walks;
    if (skip_block->bitmap || skip_block->bit == skip_block->end_bit ||
        pdx_bits_get(skip_block->data, skip_block->bit++, 1) == 0)
        return true;
    cursor->walks = pdx_cpu_is_fast() ? &pdx_rice_walks.fast : &pdx_rice_walks.portable;
    skip_block->at = 0;
    return pdx_rice_block_get(skip_block->data, skip_block->bit, skip_block->end_bit,
                              (uint32_t)skip_block->doc, skip_block->end_doc, skip_block->docs) ||
           pdx_cursor_damaged(cursor, "a list has an invalid Rice block");
}

/* Opens skip block `number` of the open page. A bitmap takes only the whole bytes between its
 * two offsets, and starts at a multiple of 8 documents. */
static bool enter(pdx_cursor *cursor, uint32_t number, uint32_t doc)
{
    const pdx_page *page = &cursor->page;
    pdx_skip_block *skip_block = &cursor->skip_block;
    pdx_sample start =
        number == cursor->skip_block_number ? cursor->next_sample : pdx_page_sample(page, number);
    pdx_sample end = cursor->next_sample = pdx_page_sample(page, number + 1);
    cursor->skip_block_number = number + 1;
    skip_block->data = page->data;
    skip_block->bitmap = start.bitmap;
    skip_block->ordinal = start.ordinal;
    skip_block->context =
        start.doc == 0 ? skip_block->code.start_context : skip_block->code.sample_context;
    skip_block->doc = start.bitmap ? start.doc / 8 * 8 : start.doc;
    skip_block->bit = start.bitmap ? (start.bit + 7) / 8 * 8 : start.bit;
    skip_block->end_bit = start.bitmap ? end.bit / 8 * 8 : end.bit;
    skip_block->end_doc = end.doc;
    if (start.doc > doc || end.doc > page->end_doc || start.bit > end.bit ||
        end.bit >= 8 * page->data_bytes || skip_block->bit > skip_block->end_bit)
        return pdx_cursor_damaged(cursor, "a list's samples are out of order");
    return !cursor->rice_blocks || choose_walks(cursor);
}

/* Walks to the end of the open skip block with an empty range. That is what a search without
 * samples has to do: add up the sum of every symbol on the way. */
static bool walk_to_end(pdx_cursor *cursor)
{
    pdx_sink sink = {PDX_SINK_DOCS, cursor->skip_block.end_doc,
                     .until = cursor->skip_block.end_doc};
    return cursor->skip_block.end_doc == 0 || pdx_cursor_walk(cursor, &sink);
}

bool pdx_cursor_open_skip_block(pdx_cursor *cursor, uint32_t doc)
{
    pdx_search kind = cursor->options.search;
    do {
        if ((kind == PDX_SEARCH_NONE && !walk_to_end(cursor)) ||
            !enter(cursor,
                   search(&cursor->page, kind, cursor->skip_block_number,
                          cursor->planned_skip_block, doc),
                   doc))
            return false;
    } while (cursor->skip_block.end_doc <= doc);
    return true;
}

/* Baeza-Yates's intersection: finds the skip block of the median target among [first, end). That
 * splits both the targets and the skip blocks, and each half is planned in the same way. */
static void plan_by_medians(const pdx_page *page, uint32_t first, uint32_t end,
                            const uint32_t *targets, size_t count, uint32_t *skip_blocks)
{
    if (count == 0)
        return;
    size_t half = count / 2;
    uint32_t middle = skip_blocks[half] = binary(page, first, end, targets[half]);
    plan_by_medians(page, first, middle + 1, targets, half, skip_blocks);
    plan_by_medians(page, middle, end, targets + half + 1, count - half - 1,
                    skip_blocks + half + 1);
}

/* Finds the skip blocks of the first targets, as many as share a page, and returns their number. */
static size_t plan_page(pdx_cursor *cursor, const uint32_t *targets, size_t count,
                        uint32_t *skip_blocks)
{
    size_t inside = 0;
    if (cursor->ref.inline_bits != 0 ||
        (targets[0] >= cursor->page.end_doc && !pdx_cursor_open_page(cursor, targets[0], 0)))
        return count;
    while (inside < count && targets[inside] < cursor->page.end_doc)
        inside++;
    plan_by_medians(&cursor->page, 0, cursor->page.skip_blocks, targets, inside, skip_blocks);
    return inside;
}

void pdx_cursor_probe(pdx_cursor *cursor, const uint32_t *targets, size_t count, bool *held)
{
    uint32_t skip_blocks[PLANNED_TARGETS];
    memset(skip_blocks, 0, sizeof skip_blocks);
    for (size_t done = 0, fetched = 0; done < count;) {
        if (done == fetched)
            fetched += pdx_cursor_prefetch(cursor, targets + done, count - done);
        size_t part = PDX_MIN(fetched - done, (size_t)PLANNED_TARGETS);
        if (cursor->options.search == PDX_SEARCH_MEDIAN)
            part = plan_page(cursor, targets + done, part, skip_blocks);
        for (size_t i = 0; i < part; i++, done++) {
            uint32_t doc = 0;
            cursor->planned_skip_block = skip_blocks[i];
            held[done] = pdx_cursor_decode(cursor, targets[done], targets[done] + 1, &doc, 1, NULL);
        }
    }
    cursor->planned_skip_block = 0;
}
