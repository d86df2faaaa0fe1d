/* Writes a page of n skip blocks. Fields in brackets may be absent.
 *
 *   +------+-------------------+----------+----------+---------------+------+-----------+
 *   | head | [buckets skipped] | [widths] | [stride] | n - 1 samples | data | 1 0 ... 0 |
 *   +------+-------------------+----------+----------+---------------+------+-----------+
 *
 *   head     varint: 4 (n - 1), plus 2 if bucketed, plus 1 if skip block 0 is a bitmap
 *   widths   if n > 1, 2 bytes: 5 bits each for document, offset and ordinal, 1 for kind
 *   stride   varint, if the offsets' width is 0: skip block i begins at i * stride
 *   sample   document, offset, kind and ordinal; relative to the page's start; padded at the end
 *
 * The widths are those of the last sample, which is the largest. So one more sample can widen
 * all the others, and the room for data is worked out afresh each time. */
#include "codec/layout/page_writer.h"

#include "base/assert.h"
#include "base/memory.h"

bool pdx_page_writer_create(pdx_page_writer *out, uint32_t payload_bytes, unsigned unit_bits,
                            bool ordinals, pdx_error *err)
{
    *out = (pdx_page_writer){
        .payload_bytes = payload_bytes,
        .unit_bits = unit_bits,
        .ordinals = ordinals,
        .samples = pdx_alloc_array(payload_bytes, sizeof(pdx_sample), err),
        .data = pdx_bits_writer(pdx_alloc(payload_bytes + PDX_BITS_SLACK, err)),
        .page = pdx_alloc(payload_bytes + PDX_BITS_SLACK, err),
    };
    return out->samples != NULL && out->data.start != NULL && out->page != NULL;
}

void pdx_page_writer_free(pdx_page_writer *out)
{
    pdx_free(out->samples);
    pdx_free(out->data.start);
    pdx_free(out->page);
    *out = (pdx_page_writer){0};
}

static void add_skip_block(const pdx_page_writer *out, pdx_page_shape *shape, pdx_sample sample)
{
    uint32_t skip_block = shape->skip_blocks++;
    if (skip_block == 0)
        return;
    shape->last =
        (pdx_sample){.doc = sample.doc - out->samples[0].doc,
                     .bit = (uint32_t)pdx_bits_written(&out->data) / out->unit_bits,
                     .ordinal = out->ordinals ? sample.ordinal - out->samples[0].ordinal : 0};
    if (skip_block == 1)
        shape->stride = shape->last.bit;
    shape->uneven |= shape->last.bit != (uint64_t)skip_block * shape->stride;
    shape->mixed |= sample.bitmap;
}

/* The bits of each field of a sample. */
typedef struct widths {
    unsigned doc, offset, kind, ordinal;
} widths;

static widths widths_of(const pdx_page_shape *shape)
{
    return (widths){shape->implied_docs ? 0 : pdx_bit_width(shape->last.doc | 1),
                    shape->uneven ? pdx_bit_width(shape->last.bit) : 0, shape->mixed,
                    pdx_bit_width(shape->last.ordinal)};
}

static unsigned varint_bytes(uint32_t value)
{
    return pdx_log2(value | 1) / 7 + 1;
}

/* The bits left for data; negative if the header alone is too large. */
static int64_t room_for(const pdx_page_writer *out, const pdx_page_shape *shape)
{
    uint32_t samples = shape->skip_blocks - 1;
    widths bits = widths_of(shape);
    uint64_t bytes = varint_bytes(samples << PDX_PAGE_FLAG_BITS);
    if (shape->bucketed)
        bytes += varint_bytes(shape->buckets_skipped);
    if (samples > 0)
        bytes += 2 + (shape->uneven ? 0 : varint_bytes(shape->stride)) +
                 pdx_bits_to_bytes((uint64_t)samples *
                                   (bits.doc + bits.offset + bits.kind + bits.ordinal));
    return 8 * (out->payload_bytes - (int64_t)bytes) - 1 - (int64_t)pdx_bits_written(&out->data);
}

uint32_t pdx_page_writer_room(const pdx_page_writer *out)
{
    return (uint32_t)room_for(out, &out->shape);
}

bool pdx_page_writer_fits(const pdx_page_writer *out, pdx_sample sample, uint32_t empty,
                          uint32_t bits)
{
    pdx_page_shape shape = out->shape;
    if (empty >= out->payload_bytes - shape.skip_blocks)
        return false;
    add_skip_block(out, &shape, sample);
    shape.skip_blocks += empty;
    shape.uneven |= empty > 0;
    return room_for(out, &shape) >= bits;
}

void pdx_page_writer_begin(pdx_page_writer *out, pdx_sample sample)
{
    PDX_ASSERT(out->shape.skip_blocks < out->payload_bytes);
    uint32_t skip_block = out->shape.skip_blocks;
    add_skip_block(out, &out->shape, sample);
    sample.bit = skip_block == 0 ? 0 : out->shape.last.bit;
    out->samples[skip_block] = sample;
}

static uint8_t *write_samples(const pdx_page_writer *out, uint8_t *at)
{
    const pdx_page_shape *shape = &out->shape;
    widths bits = widths_of(shape);
    pdx_bit_writer head = pdx_bits_writer(at);
    pdx_bits_put(&head, bits.doc, PDX_PAGE_WIDTH_BITS);
    pdx_bits_put(&head, bits.offset, PDX_PAGE_WIDTH_BITS);
    pdx_bits_put(&head, bits.ordinal, PDX_PAGE_WIDTH_BITS);
    pdx_bits_put(&head, bits.kind, 1);
    pdx_bit_writer table =
        pdx_bits_writer(shape->uneven ? head.at : pdx_varint_put(head.at, shape->stride));
    const pdx_sample *first = out->samples;
    for (const pdx_sample *sample = first + 1; sample < first + shape->skip_blocks; sample++) {
        pdx_bits_put(&table, pdx_low_bits(sample->doc - first->doc, bits.doc), bits.doc);
        pdx_bits_put(&table, pdx_low_bits(sample->bit, bits.offset), bits.offset);
        pdx_bits_put(&table, sample->bitmap, bits.kind);
        pdx_bits_put(&table, pdx_low_bits(sample->ordinal - first->ordinal, bits.ordinal),
                     bits.ordinal);
    }
    return table.start + pdx_bits_to_bytes(pdx_bits_written(&table));
}

size_t pdx_page_writer_finish(pdx_page_writer *out)
{
    PDX_ASSERT(out->shape.skip_blocks > 0 && room_for(out, &out->shape) >= 0);
    const pdx_page_shape *shape = &out->shape;
    uint8_t *at = pdx_varint_put(out->page, (shape->skip_blocks - 1) << PDX_PAGE_FLAG_BITS |
                                                (shape->bucketed ? PDX_PAGE_BUCKETED : 0U) |
                                                out->samples[0].bitmap);
    if (shape->bucketed)
        at = pdx_varint_put(at, shape->buckets_skipped);
    if (shape->skip_blocks > 1)
        at = write_samples(out, at);
    pdx_bits_put(&out->data, 1, 1);
    size_t data_bytes = pdx_bits_to_bytes(pdx_bits_written(&out->data));
    memcpy(at, out->data.start, data_bytes);
    out->data = pdx_bits_writer(out->data.start);
    out->shape = (pdx_page_shape){0};
    return (size_t)(at - out->page) + data_bytes;
}
