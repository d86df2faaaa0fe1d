/* Best-fit bin packing with a bounded number of open bins. When a page fits no open block and no
 * more may be open, the fullest is written out to make way.
 *
 *   | list A, page 0 | list A, page 1 | A, page 2 : B : D | C : E : zeros |
 *
 * A block takes its number when it is opened, so the pages of a long list, which each open one,
 * are consecutive. The directory gets a 32-bit document for each block and, with ordinals, a
 * 32-bit ordinal. */
#include "codec/layout/block_allocator.h"

#include "base/assert.h"
#include "base/compiler.h"
#include "base/memory.h"

#define OPEN_BYTES (512 * PDX_KIB)

bool pdx_block_allocator_open(pdx_block_allocator *allocator, pdx_block_writer *out, bool ordinals,
                              pdx_temp_dir *temp_dir, pdx_error *err)
{
    uint32_t payload_bytes = pdx_block_writer_payload(out);
    *allocator = (pdx_block_allocator){
        .out = out,
        .first_block = pdx_block_writer_count(out),
        .payload_bytes = payload_bytes,
        .ordinals = ordinals,
        .most_open = (unsigned)PDX_MIN(OPEN_BYTES / payload_bytes, PDX_ALLOCATOR_OPEN_BLOCKS),
    };
    allocator->payloads = pdx_alloc_array(allocator->most_open, payload_bytes, err);
    return allocator->payloads != NULL && pdx_spool_open(&allocator->directory, temp_dir, err);
}

void pdx_block_allocator_close(pdx_block_allocator *allocator)
{
    pdx_free(allocator->payloads);
    allocator->payloads = NULL;
    pdx_spool_close(&allocator->directory);
}

static bool new_block(pdx_block_allocator *allocator, pdx_sample start, uint64_t *block,
                      pdx_error *err)
{
    uint32_t entry[] = {start.doc, start.ordinal};
    return pdx_block_writer_reserve(allocator->out, block, err) &&
           pdx_spool_write(&allocator->directory.out, entry,
                           allocator->ordinals ? sizeof entry : sizeof entry[0], err);
}

static uint8_t *payload_of(const pdx_block_allocator *allocator, unsigned slot)
{
    return allocator->payloads + (size_t)slot * allocator->payload_bytes;
}

static bool write_slot(pdx_block_allocator *allocator, unsigned slot, pdx_error *err)
{
    return pdx_block_writer_put(allocator->out, allocator->blocks[slot],
                                payload_of(allocator, slot), allocator->used_bytes[slot], err);
}

/* The fullest open block with this much room, or `open` if there is none. */
static unsigned best_fit(const pdx_block_allocator *allocator, size_t size_bytes)
{
    unsigned best = allocator->open;
    uint32_t least_spare = allocator->payload_bytes;
    for (unsigned slot = 0; slot < allocator->open; slot++) {
        /* A block that is too full wraps around to a huge spare. */
        uint32_t spare =
            allocator->payload_bytes - allocator->used_bytes[slot] - (uint32_t)size_bytes;
        best = spare < least_spare ? slot : best;
        least_spare = PDX_MIN(spare, least_spare);
    }
    return best;
}

static bool open_block(pdx_block_allocator *allocator, pdx_sample start, unsigned *slot,
                       pdx_error *err)
{
    if (allocator->open < allocator->most_open) {
        *slot = allocator->open++;
    } else {
        *slot = best_fit(allocator, 0);
        if (!write_slot(allocator, *slot, err))
            return false;
    }
    allocator->used_bytes[*slot] = 0;
    return new_block(allocator, start, &allocator->blocks[*slot], err);
}

bool pdx_block_allocator_place(pdx_block_allocator *allocator, const uint8_t *page,
                               size_t size_bytes, pdx_sample start, bool last, pdx_list_ref *ref,
                               pdx_error *err)
{
    PDX_ASSERT(size_bytes > 0 && size_bytes <= allocator->payload_bytes);
    bool first = ref->size_bytes == 0;
    uint64_t block = 0;
    if (last) {
        unsigned slot = first ? best_fit(allocator, size_bytes) : allocator->open;
        if (slot == allocator->open && !open_block(allocator, start, &slot, err))
            return false;
        block = allocator->blocks[slot];
        ref->offset = allocator->used_bytes[slot];
        memcpy(payload_of(allocator, slot) + ref->offset, page, size_bytes);
        allocator->used_bytes[slot] += (uint32_t)size_bytes;
    } else if (!new_block(allocator, start, &block, err) ||
               !pdx_block_writer_put(allocator->out, block, page, size_bytes, err)) {
        return false;
    }
    if (first)
        ref->block = block - allocator->first_block;
    ref->size_bytes += last ? size_bytes : allocator->payload_bytes;
    return true;
}

bool pdx_block_allocator_finish(pdx_block_allocator *allocator, pdx_error *err)
{
    for (unsigned slot = 0; slot < allocator->open; slot++)
        if (!write_slot(allocator, slot, err))
            return false;
    allocator->open = 0;
    return true;
}
