/* Opening a cursor, and its pages: finding them in the directory, fetching and holding them. */
#include "codec/cursor/cursor_state.h"
#include "codec/docids/gap_codes.h"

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

static void choose_codes(pdx_cursor *cursor)
{
    const pdx_lists *lists = cursor->lists;
    pdx_skip_block *skip_block = &cursor->skip_block;
    uint32_t length = cursor->ref.length;
    skip_block->entropy = &lists->entropy;
    skip_block->forest = &lists->forest;
    if (lists->settings.codec == PDX_CODEC_REPAIR)
        skip_block->class_tables =
            lists->entropy.entries +
            (size_t)pdx_list_class(lists->documents, length) * PDX_CONTEXTS * PDX_TABLE_ENTRIES;
    if (lists->settings.codec == PDX_CODEC_RICE)
        skip_block->rice_bits = pdx_rice_bits(lists->documents, length);
    cursor->page.unit_bits = pdx_offset_unit_bits(lists->settings.codec, lists->forest.width);
    if (lists->settings.sampling == PDX_SAMPLING_B)
        cursor->page.bucket_bits =
            pdx_bucket_bits(lists->documents, length, lists->settings.sampling_value);
}

void pdx_cursor_open(pdx_cursor *cursor, const pdx_lists *lists, const pdx_list_ref *ref,
                     struct pdx_fetch *fetch, const pdx_cursor_options *options, pdx_error *err)
{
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
    skip_block->context = PDX_CONTEXT_START;
    skip_block->end_doc = lists->documents;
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
        /* The blocks that are held serve first: fetching others would let them go. */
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
