/* What the files that implement cursor.h share.
 *
 * A cursor finds a document in three steps, each of which narrows the range: the resident
 * directory gives the page (cursor_pages.c), the page's samples give the skip block
 * (cursor_search.c), and a walk decodes that as far as needed (cursor_docs.c, cursor_sets.c).
 *
 * Invariant: the open skip block lies in the open page, whose block is held. So a document below
 * skip_block.end_doc needs no search, and one below page.end_doc no fetch. Whatever lets the
 * blocks go, or fails, sets both ends to 0. An inline list has no page, and is one skip block. */
#ifndef PDX_CODEC_CURSOR_CURSOR_STATE_H
#define PDX_CODEC_CURSOR_CURSOR_STATE_H

#include "base/find.h"
#include "codec/cursor/cursor.h"
#include "codec/cursor/lists_state.h"
#include "codec/layout/page.h"
#include "io/fetch.h"

enum { PDX_CURSOR_BUFFER_DOCS = 80 };

struct pdx_cursor {
    const pdx_lists *lists;
    pdx_fetch *fetch; /* reads blocks, and counts them for the query */
    pdx_error *err;   /* where a failure is recorded */
    pdx_cursor_options options;
    bool failed;      /* the list acts as if it had ended */
    bool rice_blocks; /* a bit before each coded skip block tells whether it is a Rice block */
    uint32_t pages;   /* the number of the list's pages */
    const uint32_t *directory; /* the directory's entries from the list's first block on */

    uint32_t held;               /* the entries of held_pages and frames that are in use */
    uint32_t fetched;            /* the pages fetched since opening */
    uint32_t page_number;        /* of the open page, within the list */
    uint32_t skip_block_number;  /* of the skip block after the open one, within the page */
    pdx_page page;               /* the open page */
    pdx_skip_block skip_block;   /* the open skip block, and the place in it */
    const pdx_walk_set *walks;   /* those for its kind, unless it is a bitmap */
    pdx_sample next_sample;      /* where the skip block after it begins */
    uint32_t planned_skip_block; /* for PDX_SEARCH_MEDIAN: where the current target lies, or 0 */

    /* For moving by single documents. */
    uint32_t at, count;     /* `docs` has `count` documents; the current one is docs[at] */
    uint32_t first_ordinal; /* the list's postings before docs[0] */
    uint32_t resume;        /* all documents before this one are buffered or passed */

    /* Opening does not clear the rest. */
    pdx_list_ref ref;
    uint32_t held_pages[PDX_CURSOR_MAX_BLOCKS]; /* the numbers of the pages held, increasing */
    pdx_frame *frames[PDX_CURSOR_MAX_BLOCKS];   /* the cache's frame for each of them */
    /* Decoded documents. A sink may overrun its limit, and a search reads 8 at a time. */
    uint32_t docs[PDX_CURSOR_BUFFER_DOCS + PDX_SINK_SLACK + PDX_FIND_SLACK];
};

/* Ends the list with an error that names the open page's block. Returns false. */
bool pdx_cursor_damaged(pdx_cursor *cursor, const char *cause);

/* The page that `doc` falls in, given that it is not before the page `first`. */
uint32_t pdx_cursor_find_page(const pdx_cursor *cursor, uint32_t first, uint32_t doc);
/* The frame that holds a page, or NULL. */
const pdx_frame *pdx_cursor_frame(const pdx_cursor *cursor, uint32_t page);
/* Lets go of the blocks held, and fetches those of these increasing pages together. */
bool pdx_cursor_hold(pdx_cursor *cursor, const uint32_t *pages, size_t count);
/* Opens the page that `doc` falls in. If it is not held it is fetched, with the pages after it that
 * start before `ahead`. */
bool pdx_cursor_open_page(pdx_cursor *cursor, uint32_t doc, uint32_t ahead);
/* Opens the skip block that `doc` falls in, which is a later one of the open page. */
bool pdx_cursor_open_skip_block(pdx_cursor *cursor, uint32_t doc);

/* Makes the open skip block the one that `doc` falls in. `ahead` is as for pdx_cursor_open_page.
 * Returns false past the segment's last document, and on failure. */
static inline bool pdx_cursor_seek(pdx_cursor *cursor, uint32_t doc, uint32_t ahead)
{
    return doc < cursor->skip_block.end_doc ||
           ((doc < cursor->page.end_doc || pdx_cursor_open_page(cursor, doc, ahead)) &&
            pdx_cursor_open_skip_block(cursor, doc));
}

/* Moves to the first buffered document from `target` on, if there is one. */
PDX_INLINE bool pdx_cursor_find_buffered(pdx_cursor *cursor, uint32_t target)
{
    if (cursor->count == 0 || cursor->docs[cursor->count - 1] < target)
        return false;
    cursor->at += pdx_find_at_least(cursor->docs + cursor->at, target);
    return true;
}

static inline bool pdx_cursor_in_rice_block(const pdx_cursor *cursor)
{
    return cursor->walks->scan_to_doc == NULL;
}

/* Decodes the sink's range from the open skip block. */
static inline bool pdx_cursor_walk(pdx_cursor *cursor, pdx_sink *sink)
{
    if (cursor->skip_block.bitmap) {
        pdx_bitmap_walk(&cursor->skip_block, sink);
        return true;
    }
    return cursor->walks->to_sink[sink->kind](&cursor->skip_block, sink) ||
           pdx_cursor_damaged(cursor, "a list has an invalid symbol");
}

#endif
