/* Finds the frames of an open store, and decodes them. */
#ifndef PDX_INDEX_STORE_FRAME_READER_H
#define PDX_INDEX_STORE_FRAME_READER_H

#include <zstd.h>

#include "index/store/text_store_state.h"
#include "io/view.h"

/* An entry of the directory. */
typedef struct pdx_frame_entry {
    uint64_t first_key; /* that of the frame's first unit */
    uint64_t offset;    /* among the frames */
    size_t size_bytes;  /* as it is stored */
} pdx_frame_entry;

/* The frame that has this unit, if any has. With `scanning` the directory is read through the fetch
 * even if it is small. With a NULL fetch it fails, but sets no error, if that would be needed. */
bool pdx_text_find_frame(const pdx_text_store *store, pdx_fetch *fetch, bool scanning, uint64_t key,
                         pdx_frame_entry *entry, pdx_error *err);
/* Fetches a frame into `packed`, of PDX_PACKED_FRAME_BYTES, and decodes it into `frame`, of
 * PDX_FRAME_BYTES. Returns its size there, or 0 on failure. */
size_t pdx_text_read_frame(const pdx_text_store *store, pdx_fetch *fetch, ZSTD_DCtx *zstd,
                           pdx_frame_entry entry, uint8_t *packed, uint8_t *frame, pdx_error *err);

/* Records damage in the frame at this offset, and yields false. */
static inline bool pdx_text_damaged(const pdx_text_store *store, uint64_t offset, pdx_error *err)
{
    return pdx_damaged(store->file,
                       store->summary.frames.first_block + offset / store->file->payload_bytes,
                       "stored text is malformed", err);
}

#endif
