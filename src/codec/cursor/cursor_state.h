/* What the files that implement lists.h and cursor.h share. */
#ifndef PDX_CODEC_CURSOR_CURSOR_STATE_H
#define PDX_CODEC_CURSOR_CURSOR_STATE_H

#include "codec/cursor/cursor.h"
#include "codec/docids/skip_block.h"
#include "codec/layout/page.h"
#include "io/fetch.h"

struct pdx_lists {
    pdx_block_file *file;
    pdx_list_settings settings;
    uint32_t documents;
    uint64_t first_block, blocks;
    /* For each block, the start of the page that begins it: a document, then an ordinal if kept. */
    uint32_t *directory;
    size_t directory_step;
    pdx_entropy_tables entropy;
    pdx_forest forest;
    pdx_walk_fn *const *walks;
};

enum { PDX_CURSOR_BUFFER_DOCS = 192 };

struct pdx_cursor {
    const pdx_lists *lists;
    pdx_fetch *fetch;
    pdx_error *err;
    pdx_cursor_options options;
    bool failed;
    uint32_t pages;
    const uint32_t *directory; /* from the list's first block */

    /* The blocks held, by increasing page. */
    uint32_t held, fetched;
    /* The open page and stretch. Both ends are 0 while there is none. */
    uint32_t page_number, skip_block_number;
    pdx_page page;
    pdx_skip_block skip_block;
    pdx_sample next_sample;
    uint32_t planned_skip_block; /* for PDX_SEARCH_MEDIAN: where the current target lies, or 0 */

    /* For moving by single documents: the current one is docs[at], if at < count. */
    uint32_t at, count;
    uint32_t first_ordinal; /* of docs[0] */
    uint32_t resume;        /* all documents before it are buffered or passed */

    /* Opening leaves the rest undefined. */
    pdx_list_ref ref;
    uint32_t held_pages[PDX_CURSOR_MAX_BLOCKS];
    pdx_frame *frames[PDX_CURSOR_MAX_BLOCKS];
    uint32_t docs[PDX_CURSOR_BUFFER_DOCS + 64 + 8];
};

/* Ends the list with an error that names the open page's block. Yields false. */
bool pdx_cursor_damaged(pdx_cursor *cursor, const char *cause);

/* The page that `doc` falls in, which is not before `first`. */
uint32_t pdx_cursor_find_page(const pdx_cursor *cursor, uint32_t first, uint32_t doc);
/* The frame that holds a page, or NULL. */
const pdx_frame *pdx_cursor_frame(const pdx_cursor *cursor, uint32_t page);
/* Exchanges the blocks held for those of these increasing pages. */
bool pdx_cursor_hold(pdx_cursor *cursor, const uint32_t *pages, size_t count);
/* Opens the page that `doc` falls in. If it is not held it is fetched, with the pages after it that
 * start before `ahead`. */
bool pdx_cursor_open_page(pdx_cursor *cursor, uint32_t doc, uint32_t ahead);
bool pdx_cursor_open_skip_block(pdx_cursor *cursor, uint32_t doc);

/* Makes `stretch` the one that `doc` falls in. False past the last document, and on failure. */
static inline bool pdx_cursor_seek(pdx_cursor *cursor, uint32_t doc, uint32_t ahead)
{
    return doc < cursor->skip_block.end_doc ||
           ((doc < cursor->page.end_doc || pdx_cursor_open_page(cursor, doc, ahead)) &&
            pdx_cursor_open_skip_block(cursor, doc));
}

static inline bool pdx_cursor_walk(pdx_cursor *cursor, pdx_sink *sink)
{
    if (cursor->skip_block.bitmap) {
        pdx_bitmap_walk(&cursor->skip_block, sink);
        return true;
    }
    return cursor->lists->walks[sink->kind](&cursor->skip_block, sink) ||
           pdx_cursor_damaged(cursor, "a list has an invalid symbol");
}

#endif
