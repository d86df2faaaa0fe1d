/* Lays coded lists out as pages: decides which lists are inline, where skip blocks begin and
 * which of them become bitmaps. */
#ifndef PDX_CODEC_LAYOUT_PAGE_BUILDER_H
#define PDX_CODEC_LAYOUT_PAGE_BUILDER_H

#include "codec/layout/coded_chunk.h"
#include "codec/layout/list_pages.h"
#include "codec/layout/list_summary.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_page_builder {
    /* The caller sets these, and leaves the rest zero. */
    const pdx_encoder *encoder;
    pdx_list_settings settings;
    pdx_list_placed_fn *placed; /* is told where each list went */
    void *context;              /* is passed to `placed` */
    pdx_list_summary *summary;  /* its counts grow with every list */
    bool never_inline;          /* for tests: even the shortest list gets a page */

    pdx_list_pages pages; /* where the skip blocks go */
    /* The current list. */
    bool all_bitmap;      /* the whole of it is a bitmap */
    bool rice_blocks;     /* some of its skip blocks may be Rice blocks */
    uint32_t spacing;     /* the symbols in a skip block, unless it is (b)-sampled */
    unsigned bucket_bits; /* from pdx_bucket_bits, if it is */
    uint32_t previous;    /* the last symbol of its part in the chunk before */
    /* Its open skip block, if that is coded. */
    uint32_t symbols_left; /* how many more symbols it takes */
    uint32_t bucket;       /* under (b)-sampling, the bucket whose symbols it takes */
} pdx_page_builder;

bool pdx_page_builder_open(pdx_page_builder *builder, pdx_block_writer *out, pdx_temp_dir *temp_dir,
                           pdx_error *err);
/* Takes the chunks in order. It calls `placed` for every list that ends in this one. */
bool pdx_page_builder_add(pdx_page_builder *builder, const pdx_chunk *chunk,
                          const pdx_coded_chunk *coded, pdx_error *err);
void pdx_page_builder_close(pdx_page_builder *builder);

#endif
