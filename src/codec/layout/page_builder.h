/* Lays coded lists out as pages: decides which are inlined, where samples go and which stretches
 * become bitmaps. It copies bits that were coded in parallel, and recodes only the first symbol of
 * each stretch. */
#ifndef PDX_CODEC_LAYOUT_PAGE_BUILDER_H
#define PDX_CODEC_LAYOUT_PAGE_BUILDER_H

#include "codec/docids/coder.h"
#include "codec/layout/block_allocator.h"
#include "codec/layout/list_writer.h"
#include "codec/layout/page_writer.h"

typedef enum pdx_open_skip_block {
    PDX_OPEN_NONE,
    PDX_OPEN_CODED,
    PDX_OPEN_BITMAP
} pdx_open_skip_block;

/* Closing a zeroed one is harmless. */
typedef struct pdx_page_builder {
    /* The caller sets these, and leaves the rest zero. */
    const pdx_coder *coder;
    pdx_list_settings settings;
    pdx_list_placed_fn *placed;
    void *context;
    pdx_list_summary *summary;
    bool never_inline;

    pdx_block_allocator allocator;
    pdx_page_writer page;
    /* The current list. */
    pdx_list_ref ref;
    bool all_bitmap;
    uint32_t spacing; /* symbols between samples */
    unsigned bucket_bits;
    uint32_t previous; /* the last symbol of the part before */
    /* Its last stretch. */
    pdx_open_skip_block open;
    uint32_t symbols_left, bucket;           /* coded: where it must end */
    uint32_t next_byte, room_bytes, ordinal; /* a bitmap: where it has got to */
} pdx_page_builder;

bool pdx_page_builder_open(pdx_page_builder *builder, pdx_block_writer *out, pdx_temp_dir *temp_dir,
                           pdx_error *err);
bool pdx_page_builder_add(pdx_page_builder *builder, const pdx_chunk *chunk,
                          const pdx_coded_chunk *coded, pdx_error *err);
void pdx_page_builder_close(pdx_page_builder *builder);

/* For pager_bitmap.c and pager.c alone. */
bool pdx_page_builder_end_page(pdx_page_builder *builder, bool last, pdx_error *err);
/* Adds the documents of `count` symbols, which have count + 1 marks. */
bool pdx_page_builder_add_bitmap(pdx_page_builder *builder, const uint32_t *symbols,
                                 const pdx_mark *marks, size_t count, pdx_error *err);
/* Leaves no stretch open. */
void pdx_page_builder_end_skip_block(pdx_page_builder *builder);

#endif
