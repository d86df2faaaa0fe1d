/* Places pages in blocks. A list of several pages takes consecutive blocks from the start of one.
 * A list of one page goes to the fullest of a few recent blocks that has room for it, and so never
 * straddles two. */
#ifndef PDX_CODEC_LAYOUT_BLOCK_ALLOCATOR_H
#define PDX_CODEC_LAYOUT_BLOCK_ALLOCATOR_H

#include "codec/layout/page.h"
#include "io/block_writer.h"

enum { PDX_ALLOCATOR_OPEN_BLOCKS = 64 };

/* Closing a zeroed one is harmless. */
typedef struct pdx_block_allocator {
    pdx_block_writer *out;
    uint64_t first_block;     /* the lists' first block in the file */
    uint32_t payload_bytes;   /* what a block holds beside its checksum */
    bool ordinals;            /* the directory's entries have an ordinal after the document */
    pdx_spool directory;      /* for each block so far, where its first page starts */
    uint8_t *payloads;        /* the content of the *open* blocks, which can still take pages */
    unsigned open, most_open; /* how many are open, and how many may be */
    uint64_t blocks[PDX_ALLOCATOR_OPEN_BLOCKS];     /* each open block's number in the file */
    uint32_t used_bytes[PDX_ALLOCATOR_OPEN_BLOCKS]; /* how much of it is taken */
} pdx_block_allocator;

bool pdx_block_allocator_open(pdx_block_allocator *allocator, pdx_block_writer *out, bool ordinals,
                              pdx_temp_dir *temp_dir, pdx_error *err);
/* Places a list's next page and updates `ref`, whose size_bytes is 0 before the first. `start`
 * is where the page starts in the list, and `last` says that the list ends with it. */
bool pdx_block_allocator_place(pdx_block_allocator *allocator, const uint8_t *page,
                               size_t size_bytes, pdx_sample start, bool last, pdx_list_ref *ref,
                               pdx_error *err);
/* Writes the blocks that are still open. The directory remains to be written. */
bool pdx_block_allocator_finish(pdx_block_allocator *allocator, pdx_error *err);
void pdx_block_allocator_close(pdx_block_allocator *allocator);

#endif
