/* The inside of a pdx_lists, which cursors read. */
#ifndef PDX_CODEC_CURSOR_LISTS_STATE_H
#define PDX_CODEC_CURSOR_LISTS_STATE_H

#include "codec/docids/codec.h"
#include "codec/docids/settings.h"
#include "io/block_file.h"

struct pdx_lists {
    pdx_block_file *file;
    pdx_list_settings settings;
    uint32_t documents;           /* the number of documents in the segment */
    uint64_t first_block, blocks; /* the blocks of the file that hold pages */
    /* For each of those blocks, where the page at its offset 0 starts: the least document that the
     * page can hold and, with ordinals, the number of its list's postings before it. */
    uint32_t *directory;
    size_t directory_step; /* the numbers for each block: 1, or 2 with ordinals */
    pdx_decoder decoder;   /* the codec and its model */
};

#endif
