/* Finding the stretch of a page that a document falls in. */
#include "codec/cursor/cursor_state.h"

enum { PLANNED_TARGETS = 512 };

/* Each search starts from a stretch that begins at or before `doc`, and returns the last such. */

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

/* The bucket's own stretch, unless the first document from `doc` on is in a later one's phrase. */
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
    skip_block->context = start.doc == 0 ? PDX_CONTEXT_START : PDX_CONTEXT_SAMPLE;
    skip_block->doc = start.bitmap ? start.doc / 8 * 8 : start.doc;
    skip_block->bit = start.bitmap ? (start.bit + 7) / 8 * 8 : start.bit;
    skip_block->end_bit = start.bitmap ? end.bit / 8 * 8 : end.bit;
    skip_block->end_doc = end.doc;
    return (start.doc <= doc && end.doc <= page->end_doc && start.bit <= end.bit &&
            end.bit < 8 * page->data_bytes && skip_block->bit <= skip_block->end_bit) ||
           pdx_cursor_damaged(cursor, "a list's samples are out of order");
}

/* What a search without samples has to do: add up every phrase sum on the way. */
static bool skip_skip_block(pdx_cursor *cursor)
{
    pdx_sink sink = {PDX_SINK_DOCS, cursor->skip_block.end_doc,
                     .until = cursor->skip_block.end_doc};
    return cursor->skip_block.end_doc == 0 || pdx_cursor_walk(cursor, &sink);
}

bool pdx_cursor_open_skip_block(pdx_cursor *cursor, uint32_t doc)
{
    pdx_search kind = cursor->options.search;
    do {
        if ((kind == PDX_SEARCH_NONE && !skip_skip_block(cursor)) ||
            !enter(cursor,
                   search(&cursor->page, kind, cursor->skip_block_number,
                          cursor->planned_skip_block, doc),
                   doc))
            return false;
    } while (cursor->skip_block.end_doc <= doc);
    return true;
}

/* The median target is searched for among the samples, and splits both for the two halves. */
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

/* Plans the first targets that share a page, and returns their number. */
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
