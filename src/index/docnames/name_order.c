/* Writes, reads and inverts the packed array that name_order.h describes. */
#include "index/docnames/name_order.h"

#include "base/compiler.h"

/* So many places are packed or unpacked at a time. They end at a whole byte. */
enum { GROUP_PLACES = 512, GROUP_BYTES = GROUP_PLACES * sizeof(uint32_t) + PDX_BITS_SLACK };

#define NO_DOCUMENT UINT32_MAX

bool pdx_name_order_write(pdx_spool *places, uint32_t documents, pdx_block_writer *out,
                          pdx_extent *extent, pdx_error *err)
{
    uint8_t bytes[GROUP_BYTES];
    bool ok = pdx_spool_rewind(places, err);
    for (uint32_t doc = 0; ok && doc < documents;) {
        pdx_bit_writer bits = pdx_bits_writer(bytes);
        do {
            uint64_t place = 0;
            ok = pdx_spool_get_varint(&places->in, &place, err);
            PDX_ASSERT(place < documents);
            pdx_bits_put(&bits, place, pdx_bit_width(documents));
        } while (ok && ++doc < documents && doc % GROUP_PLACES != 0);
        ok = ok &&
             pdx_block_writer_append(out, bytes, pdx_bits_to_bytes(pdx_bits_written(&bits)), err);
    }
    return ok && pdx_block_writer_end(out, extent, err);
}

static bool malformed(const pdx_name_order *order, uint64_t offset, pdx_error *err)
{
    return pdx_damaged(order->view.file, pdx_view_block(&order->view, offset),
                       "the order of the ids is malformed", err);
}

bool pdx_name_order_read(pdx_name_order *order, uint32_t doc, uint32_t *place, pdx_error *err)
{
    unsigned width = pdx_bit_width(order->documents);
    uint64_t bit = (uint64_t)doc * width;
    uint8_t scratch[2 * sizeof(uint64_t)];
    const uint8_t *bytes =
        pdx_view_span(&order->view, bit / 8, pdx_bits_to_bytes(bit % 8 + width), scratch, err);
    if (bytes == NULL)
        return false;
    *place = (uint32_t)pdx_bits_get(bytes, bit % 8, width);
    return *place < order->documents || malformed(order, bit / 8, err);
}

void pdx_name_order_ahead(const pdx_name_order *order, uint32_t doc)
{
    unsigned width = pdx_bit_width(order->documents);
    uint64_t bit = (uint64_t)doc * width;
    pdx_view_ahead(&order->view, bit / 8, pdx_bits_to_bytes(bit % 8 + width));
}

bool pdx_name_order_invert(pdx_name_order *order, uint32_t first, uint32_t count, uint32_t *docs,
                           pdx_error *err)
{
    unsigned width = pdx_bit_width(order->documents);
    uint8_t scratch[GROUP_BYTES];
    uint32_t found = 0;
    memset(docs, 0xFF, count * sizeof *docs);
    for (uint32_t doc = 0; doc < order->documents; doc += GROUP_PLACES) {
        size_t part = PDX_MIN(order->documents - doc, (uint32_t)GROUP_PLACES);
        uint64_t offset = (uint64_t)doc * width / 8;
        const uint8_t *bytes =
            pdx_view_span(&order->view, offset, pdx_bits_to_bytes(part * width), scratch, err);
        if (bytes == NULL)
            return false;
        for (size_t i = 0; i < part; i++) {
            uint32_t at = (uint32_t)pdx_bits_get(bytes, i * width, width) - first;
            if (at >= count)
                continue;
            if (docs[at] != NO_DOCUMENT)
                return malformed(order, offset, err);
            docs[at] = doc + (uint32_t)i;
            found++;
        }
    }
    return found == count || malformed(order, 0, err);
}
