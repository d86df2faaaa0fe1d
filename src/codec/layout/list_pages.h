/* The pages of the list that is being written: the one that is open, its last skip block, and
 * where the finished ones went. The page builder decides what the skip blocks are, and writes
 * the coded ones into `page`; bitmaps are written here. */
#ifndef PDX_CODEC_LAYOUT_LIST_PAGES_H
#define PDX_CODEC_LAYOUT_LIST_PAGES_H

#include "codec/layout/block_allocator.h"
#include "codec/layout/coded_chunk.h"
#include "codec/layout/page_writer.h"

typedef enum pdx_open_skip_block {
    PDX_OPEN_NONE,
    PDX_OPEN_CODED,
    PDX_OPEN_BITMAP
} pdx_open_skip_block;

typedef struct pdx_list_pages {
    pdx_block_allocator allocator; /* takes the finished pages */
    pdx_page_writer page;          /* the open page */
    pdx_list_ref ref;              /* the list's length, and the place of its finished pages */
    pdx_open_skip_block open;      /* the kind of skip block that can still grow, if any */
    /* If that is a bitmap: */
    uint32_t next_byte;  /* its next byte is for the documents from 8 * next_byte on */
    uint32_t room_bytes; /* how many more bytes fit the page */
    uint32_t ordinal;    /* the list's postings so far */
} pdx_list_pages;

/* Hands the open page to the allocator. `last` says that the list ends with it. */
bool pdx_list_pages_end_page(pdx_list_pages *pages, bool last, pdx_error *err);
/* Leaves no skip block open. */
void pdx_list_pages_end_skip_block(pdx_list_pages *pages);
/* Adds the documents of `count` symbols, which have count + 1 marks, as a bitmap. It extends the
 * open bitmap if there is one, and begins further pages as it needs them. */
bool pdx_list_pages_add_bitmap(pdx_list_pages *pages, const pdx_grammar *grammar,
                               const uint32_t *symbols, const pdx_mark *marks, size_t count,
                               pdx_error *err);

#endif
