/* Byte access to an extent through a fetch. It keeps the blocks of its last access pinned, and
 * the one just before them, so reading forward fetches each block once. */
#ifndef PDX_IO_VIEW_H
#define PDX_IO_VIEW_H

#include "io/fetch.h"

enum { PDX_VIEW_MAX_BLOCKS = 16 };

/* Starts with the first five members set and the rest zero. */
typedef struct pdx_view {
    pdx_fetch *fetch;           /* gets and counts the blocks */
    const pdx_block_file *file; /* the file that holds the extent */
    pdx_extent extent;          /* the bytes that offsets refer to */
    pdx_block_kind kind;        /* what its blocks are counted as */
    bool scanning;              /* whether to read ahead, as the caller will read every block */
    uint64_t first_held;        /* the first pinned block, counted from the extent's start */
    size_t held;                /* how many consecutive blocks are pinned */
    const uint8_t *window;      /* the data of the pinned block that was accessed last */
    uint64_t window_offset;     /* the offset of its first byte in the extent */
    size_t window_bytes;        /* its bytes that lie in the extent; 0 if there is no such block */
    pdx_frame *frames[PDX_VIEW_MAX_BLOCKS + 1]; /* the frames of those blocks */
} pdx_view;

/* The slow path of pdx_view_at: makes the block of `offset` the window. */
bool pdx_view_move(pdx_view *view, uint64_t offset, pdx_error *err);

/* The bytes from `offset` to the end of its block or of the extent, valid until the next call,
 * with 8 readable bytes after them. NULL on failure, as for an offset outside the extent. */
static inline const uint8_t *pdx_view_at(pdx_view *view, uint64_t offset, size_t *size_bytes,
                                         pdx_error *err)
{
    if (offset - view->window_offset >= view->window_bytes && !pdx_view_move(view, offset, err))
        return NULL;
    size_t inside = offset - view->window_offset;
    *size_bytes = view->window_bytes - inside;
    return view->window + inside;
}

bool pdx_view_copy(pdx_view *view, uint64_t offset, void *data, size_t size_bytes, pdx_error *err);
/* Like pdx_view_copy for bytes inside the extent, but it asks for their blocks together, so that
 * one read brings them. It neither uses nor changes what the view holds. */
bool pdx_view_read(const pdx_view *view, uint64_t offset, void *data, size_t size_bytes,
                   pdx_error *err);
/* Like pdx_view_at for exactly `size_bytes`, which are copied to `scratch` if they straddle blocks.
 */
const uint8_t *pdx_view_span(pdx_view *view, uint64_t offset, size_t size_bytes, uint8_t *scratch,
                             pdx_error *err);
/* Hints that these bytes will be needed soon: see pdx_fetch_ahead. */
void pdx_view_ahead(const pdx_view *view, uint64_t offset, uint64_t size_bytes);
/* Releases the blocks; the view stays usable. */
void pdx_view_release(pdx_view *view);

/* The number, in the file, of the block that holds this offset. */
static inline uint64_t pdx_view_block(const pdx_view *view, uint64_t offset)
{
    return view->extent.first_block + offset / view->file->payload_bytes;
}

#endif
