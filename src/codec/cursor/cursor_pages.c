/* Opens a cursor, and looks after its pages: finds them in the directory, fetches their blocks
 * and holds them. A list's pages lie in consecutive blocks, so page p is block ref.block + p. */
#include "base/assert.h"
#include "codec/cursor/cursor_state.h"

size_t pdx_cursor_bytes(void)
{
    return (sizeof(pdx_cursor) + 15) / 16 * 16;
}

bool pdx_cursor_damaged(pdx_cursor *cursor, const char *cause)
{
    const pdx_lists *lists = cursor->lists;
    uint64_t block = cursor->ref.inline_bits != 0 ? 0 : cursor->ref.block + cursor->page_number;
    cursor->failed = true;
    cursor->page.end_doc = cursor->skip_block.end_doc = 0;
    return pdx_damaged(lists->file, lists->first_block + block, cause, cursor->err);
}

/* Whether a reference, which comes from the term dictionary and is untrusted, stays within the
 * lists. */
static bool well_placed(const pdx_lists *lists, const pdx_list_ref *ref)
{
    uint32_t payload_bytes = lists->file->payload_bytes;
    if (ref->length == 0 || ref->length > lists->documents)
        return false;
    if (ref->inline_bits != 0)
        return ref->inline_bits <= PDX_INLINE_MAX_BITS;
    return ref->block < lists->blocks && ref->size_bytes != 0 &&
           ref->size_bytes <= UINT32_MAX * 8ULL &&
           (ref->offset == 0 ? ref->size_bytes <= (lists->blocks - ref->block) * payload_bytes
                             : ref->offset + ref->size_bytes <= payload_bytes);
}

/* Sets what follows from the list's length: the codec's tables and the size of a bucket. */
static void choose_codes(pdx_cursor *cursor)
{
    const pdx_lists *lists = cursor->lists;
    const pdx_decoder *decoder = &lists->decoder;
    uint32_t length = cursor->ref.length;
    if (decoder->codec->open_list != NULL)
        decoder->codec->open_list(decoder, length, &cursor->skip_block.code);
    cursor->walks = decoder->walks;
    cursor->rice_blocks = lists->file->format_version != 1 &&
                          pdx_has_rice_blocks(decoder->codec, &lists->settings, length);
    cursor->page.unit_bits = decoder->unit_bits;
    if (lists->settings.sampling == PDX_SAMPLING_B)
        cursor->page.bucket_bits =
            pdx_bucket_bits(lists->documents, length, lists->settings.sampling_value);
}

void pdx_cursor_open(pdx_cursor *cursor, const pdx_lists *lists, const pdx_list_ref *ref,
                     struct pdx_fetch *fetch, const pdx_cursor_options *options, pdx_error *err)
{
    PDX_ASSERT(options->max_blocks >= 1 && options->max_blocks <= PDX_CURSOR_MAX_BLOCKS);
    memset(cursor, 0, offsetof(pdx_cursor, ref));
    cursor->lists = lists;
    cursor->fetch = fetch;
    cursor->err = err;
    cursor->options = *options;
    cursor->ref = *ref;
    cursor->pages = 1;
    if (!well_placed(lists, ref)) {
        pdx_cursor_damaged(cursor, "a term points to no list");
        return;
    }
    choose_codes(cursor);
    if (ref->inline_bits == 0) {
        cursor->pages = (uint32_t)pdx_list_blocks(ref, lists->file->payload_bytes);
        cursor->directory = lists->directory + ref->block * lists->directory_step;
        return;
    }
    pdx_skip_block *skip_block = &cursor->skip_block;
    skip_block->data = cursor->ref.inline_data;
    skip_block->end_bit = ref->inline_bits;
    skip_block->context = skip_block->code.start_context;
    skip_block->end_doc = lists->documents;
}

void pdx_cursor_rewind(pdx_cursor *cursor)
{
    uint32_t held = cursor->held, fetched = cursor->fetched;
    pdx_cursor_options options = cursor->options;
    if (cursor->failed)
        return;
    pdx_cursor_open(cursor, cursor->lists, &cursor->ref, cursor->fetch, &options, cursor->err);
    cursor->held = held;
    cursor->fetched = fetched;
}

void pdx_cursor_close(pdx_cursor *cursor)
{
    if (cursor->held == 0)
        return;
    pdx_fetch_release(cursor->fetch, cursor->frames, cursor->held);
    cursor->held = cursor->page.end_doc = cursor->skip_block.end_doc = 0;
}

uint32_t pdx_cursor_pages_fetched(const pdx_cursor *cursor)
{
    return cursor->fetched;
}

uint32_t pdx_cursor_page_start(const pdx_cursor *cursor, uint32_t page)
{
    const pdx_lists *lists = cursor->lists;
    if (page >= cursor->pages)
        return lists->documents;
    return page == 0 ? 0
                     : PDX_MIN(cursor->directory[page * lists->directory_step], lists->documents);
}

uint32_t pdx_cursor_page_ordinal(const pdx_cursor *cursor, uint32_t page)
{
    if (page >= cursor->pages)
        return cursor->ref.length;
    return page == 0 || !cursor->lists->settings.ordinals ? 0 : cursor->directory[2 * page + 1];
}

/* An exponential search, since the page is most often near `first`. */
uint32_t pdx_cursor_find_page(const pdx_cursor *cursor, uint32_t first, uint32_t doc)
{
    uint32_t step = 1;
    for (; first + step < cursor->pages && pdx_cursor_page_start(cursor, first + step) <= doc;
         step *= 2)
        first += step;
    while ((step /= 2) > 0)
        if (first + step < cursor->pages && pdx_cursor_page_start(cursor, first + step) <= doc)
            first += step;
    return first;
}

const pdx_frame *pdx_cursor_frame(const pdx_cursor *cursor, uint32_t page)
{
    for (uint32_t i = 0; i < cursor->held; i++)
        if (cursor->held_pages[i] == page)
            return cursor->frames[i];
    return NULL;
}

bool pdx_cursor_hold(pdx_cursor *cursor, const uint32_t *pages, size_t count)
{
    PDX_ASSERT(count <= cursor->options.max_blocks);
    uint64_t blocks[PDX_CURSOR_MAX_BLOCKS];
    pdx_cursor_close(cursor);
    for (size_t i = 0; i < count; i++) {
        cursor->held_pages[i] = pages[i];
        blocks[i] = cursor->lists->first_block + cursor->ref.block + pages[i];
    }
    cursor->failed |= !pdx_fetch_blocks(cursor->fetch, cursor->lists->file, PDX_BLOCK_LIST, blocks,
                                        count, cursor->frames, cursor->err);
    cursor->held = cursor->failed ? 0 : (uint32_t)count;
    cursor->fetched += cursor->held;
    return !cursor->failed;
}

/* Fetches `page`, and with it the following pages that the caller is sure to need. */
static bool hold_from(pdx_cursor *cursor, uint32_t page, uint32_t ahead)
{
    uint32_t pages[PDX_CURSOR_MAX_BLOCKS];
    size_t count = 0;
    do
        pages[count++] = page++;
    while (count < cursor->options.max_blocks && page < cursor->pages &&
           (cursor->options.whole || pdx_cursor_page_start(cursor, page) < ahead));
    return pdx_cursor_hold(cursor, pages, count);
}

bool pdx_cursor_open_page(pdx_cursor *cursor, uint32_t doc, uint32_t ahead)
{
    if (cursor->failed || doc >= cursor->lists->documents)
        return false;
    uint32_t number = cursor->page_number = pdx_cursor_find_page(cursor, cursor->page_number, doc);
    const pdx_frame *frame = pdx_cursor_frame(cursor, number);
    if (frame == NULL && !hold_from(cursor, number, ahead))
        return false;
    frame = frame != NULL ? frame : cursor->frames[0];
    pdx_page *page = &cursor->page;
    uint32_t payload_bytes = cursor->lists->file->payload_bytes;
    uint64_t left_bytes = cursor->ref.size_bytes - (uint64_t)number * payload_bytes;
    page->start_doc = pdx_cursor_page_start(cursor, number);
    page->end_doc = pdx_cursor_page_start(cursor, number + 1);
    page->start_ordinal = pdx_cursor_page_ordinal(cursor, number);
    if (!pdx_page_open(page, frame->data + cursor->ref.offset,
                       PDX_MIN(left_bytes, payload_bytes)) ||
        page->end_doc <= doc)
        return pdx_cursor_damaged(cursor, "a list's page is malformed");
    cursor->skip_block_number = 0;
    cursor->skip_block.end_doc = 0;
    cursor->next_sample = pdx_page_sample(page, 0);
    return true;
}

size_t pdx_cursor_prefetch(pdx_cursor *cursor, const uint32_t *targets, size_t count)
{
    uint32_t pages[PDX_CURSOR_MAX_BLOCKS];
    size_t planned = 0;
    size_t covered = 0;
    if (cursor->failed || cursor->ref.inline_bits != 0)
        return count;
    for (uint32_t page = cursor->page_number; covered < count;) {
        if (targets[covered] >= cursor->lists->documents) {
            covered = count;
            break;
        }
        page = pdx_cursor_find_page(cursor, page, targets[covered]);
        bool held = planned == 0 && pdx_cursor_frame(cursor, page) != NULL;
        /* Stop when the plan is full. Stop too if held blocks cover the first targets: a fetch
         * would let them go before they have served. */
        if (!held && (planned == cursor->options.max_blocks || (planned == 0 && covered > 0)))
            break;
        if (!held)
            pages[planned++] = page;
        uint32_t end = pdx_cursor_page_start(cursor, page + 1);
        do
            covered++;
        while (covered < count && targets[covered] < end);
    }
    return planned == 0 || pdx_cursor_hold(cursor, pages, planned) ? covered : count;
}
