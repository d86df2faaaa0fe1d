/* Turns byte offsets in an extent into pinned blocks. The extent's bytes run through the payloads
 * of consecutive blocks, so byte `offset` lies in block offset / payload_bytes of the extent. */
#include "io/view.h"

#include <string.h>

#include "base/compiler.h"

/* How much a scanning view reads at a time. */
enum { SCAN_BYTES = 65536 };

void pdx_view_release(pdx_view *view)
{
    if (view->held > 0)
        pdx_fetch_release(view->fetch, view->frames, view->held);
    view->held = 0;
    view->window_bytes = 0;
}

/* Pins block `first` of the extent, and when scanning those after it. The last block held stays
 * pinned if it is the one just before, since an item that straddles the two may be read again. */
static bool hold(pdx_view *view, uint64_t first, pdx_error *err)
{
    uint64_t left = pdx_blocks_for(view->extent.size_bytes, view->file->payload_bytes) - first;
    size_t ahead = PDX_MIN(SCAN_BYTES / view->file->block_bytes, (uint32_t)PDX_VIEW_MAX_BLOCKS);
    size_t count = view->scanning ? PDX_MIN(left, ahead) : 1;
    uint64_t blocks[PDX_VIEW_MAX_BLOCKS];
    for (size_t i = 0; i < count; i++)
        blocks[i] = view->extent.first_block + first + i;
    size_t kept = view->held > 0 && first == view->first_held + view->held;
    pdx_frame *last = kept ? view->frames[--view->held] : NULL;
    pdx_view_release(view);
    view->frames[0] = last;
    view->first_held = first - kept;
    view->held = kept;
    if (!pdx_fetch_blocks(view->fetch, view->file, view->kind, blocks, count, view->frames + kept,
                          err))
        return false;
    view->held += count;
    return true;
}

bool pdx_view_move(pdx_view *view, uint64_t offset, pdx_error *err)
{
    if (offset >= view->extent.size_bytes)
        return pdx_damaged(view->file, view->extent.first_block,
                           "an offset points outside the section that starts there", err);
    uint32_t payload = view->file->payload_bytes;
    uint64_t block = offset / payload;
    if (block - view->first_held >= view->held && !hold(view, block, err))
        return false;
    view->window = view->frames[block - view->first_held]->data;
    view->window_offset = block * payload;
    view->window_bytes = PDX_MIN(payload, view->extent.size_bytes - view->window_offset);
    return true;
}

void pdx_view_ahead(const pdx_view *view, uint64_t offset, uint64_t size_bytes)
{
    if (offset >= view->extent.size_bytes || size_bytes == 0)
        return;
    uint32_t payload = view->file->payload_bytes;
    uint64_t first = offset / payload;
    uint64_t end =
        pdx_blocks_for(offset + PDX_MIN(size_bytes, view->extent.size_bytes - offset), payload);
    if (first - view->first_held < view->held)
        first = view->first_held + view->held;
    if (first < end)
        pdx_fetch_ahead_range(view->fetch, view->file, view->extent.first_block + first,
                              end - first);
}

bool pdx_view_copy(pdx_view *view, uint64_t offset, void *data, size_t size_bytes, pdx_error *err)
{
    for (size_t done = 0, part = 0; done < size_bytes; done += part) {
        const uint8_t *from = pdx_view_at(view, offset + done, &part, err);
        if (from == NULL)
            return false;
        part = PDX_MIN(part, size_bytes - done);
        memcpy((uint8_t *)data + done, from, part);
    }
    return true;
}

bool pdx_view_read(const pdx_view *view, uint64_t offset, void *data, size_t size_bytes,
                   pdx_error *err)
{
    PDX_ASSERT(offset + size_bytes <= view->extent.size_bytes);
    uint32_t payload = view->file->payload_bytes;
    for (uint64_t at = offset, end = offset + size_bytes; at < end;) {
        uint64_t blocks[PDX_VIEW_MAX_BLOCKS];
        pdx_frame *frames[PDX_VIEW_MAX_BLOCKS];
        size_t count = PDX_MIN(pdx_blocks_for(end, payload) - at / payload, PDX_COUNT_OF(blocks));
        for (size_t i = 0; i < count; i++)
            blocks[i] = pdx_view_block(view, at) + i;
        if (!pdx_fetch_blocks(view->fetch, view->file, view->kind, blocks, count, frames, err))
            return false;
        for (size_t i = 0; i < count; i++) {
            size_t part = PDX_MIN(end - at, payload - at % payload);
            memcpy((uint8_t *)data + (at - offset), frames[i]->data + at % payload, part);
            at += part;
        }
        pdx_fetch_release(view->fetch, frames, count);
    }
    return true;
}

const uint8_t *pdx_view_span(pdx_view *view, uint64_t offset, size_t size_bytes, uint8_t *scratch,
                             pdx_error *err)
{
    size_t available = 0;
    const uint8_t *data = pdx_view_at(view, offset, &available, err);
    if (data == NULL || available >= size_bytes)
        return data;
    memset(scratch + size_bytes, 0, 8);
    return pdx_view_copy(view, offset, scratch, size_bytes, err) ? scratch : NULL;
}
