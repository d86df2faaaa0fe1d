/* A view of the frequencies or the positions, with what their decoders need besides: more readable
 * bytes after an item, and a place for failures. */
#ifndef PDX_CODEC_POSITIONS_EXTENT_READER_H
#define PDX_CODEC_POSITIONS_EXTENT_READER_H

#include "base/bits.h"
#include "base/compiler.h"
#include "io/view.h"

/* The bytes [from, until) of an extent. */
typedef struct pdx_byte_range {
    uint64_t from, until;
} pdx_byte_range;

typedef struct pdx_extent_reader {
    pdx_view view;  /* pins the blocks */
    pdx_error *err; /* receives every failure */
} pdx_extent_reader;

/* Points to these bytes, with PDX_BITS_SLACK readable ones after them, until the next call. Near
 * the end of a disk block they are copied to `scratch`, which has that much room. NULL on failure.
 */
PDX_INLINE const uint8_t *pdx_extent_reader_at(pdx_extent_reader *reader, uint64_t offset,
                                               size_t size_bytes, uint8_t *scratch)
{
    size_t available = 0;
    if (pdx_failed(reader->err))
        return NULL;
    const uint8_t *data = pdx_view_at(&reader->view, offset, &available, reader->err);
    if (PDX_LIKELY(available + 8 >= size_bytes + PDX_BITS_SLACK) || data == NULL)
        return data;
    memset(scratch + size_bytes, 0, PDX_BITS_SLACK);
    return pdx_view_copy(&reader->view, offset, scratch, size_bytes, reader->err) ? scratch : NULL;
}

/* Reports that what lies at this offset is malformed, and yields false. */
static inline bool pdx_extent_reader_malformed(const pdx_extent_reader *reader, uint64_t offset)
{
    const pdx_view *view = &reader->view;
    return pdx_damaged(view->file, pdx_view_block(view, offset),
                       view->kind == PDX_BLOCK_FREQ ? "a list's frequencies are malformed"
                                                    : "a list's positions are malformed",
                       reader->err);
}

#endif
