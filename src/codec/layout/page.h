/* A page is one list's share of one block, and decodes on its own. It is a row of stretches, each
 * either coded symbols or a bitmap, behind a table of samples that tells where every stretch but
 * the first begins. docs/format-lists.md gives the bits. */
#ifndef PDX_CODEC_LAYOUT_PAGE_H
#define PDX_CODEC_LAYOUT_PAGE_H

#include "codec/docids/settings.h"

enum {
    PDX_PAGE_FIRST_IS_BITMAP = 1,
    PDX_PAGE_BUCKETED = 2, /* the stretches are consecutive buckets of a (b)-sampling */
    PDX_PAGE_FLAG_BITS = 2,
    PDX_PAGE_WIDTH_BITS = 5,
};

/* Where a stretch begins. */
typedef struct pdx_sample {
    uint32_t doc; /* the least document that it can hold */
    uint32_t bit;
    uint32_t ordinal;
    bool bitmap;
} pdx_sample;

/* The k of (b)-sampling: a bucket is 2^k documents. */
static inline unsigned pdx_bucket_bits(uint32_t documents, uint32_t length, uint32_t b)
{
    unsigned bits = pdx_bit_width(((uint64_t)documents * b + length - 1) / length - 1);
    return bits < 31 ? bits : 31;
}

/* The bits that every code is a multiple of. `width` is that of a `repair-fixed` symbol. */
static inline unsigned pdx_offset_unit_bits(pdx_codec codec, unsigned width)
{
    if (codec == PDX_CODEC_REPAIR_FIXED)
        return width > 0 ? width : 1;
    return codec == PDX_CODEC_VBYTE ? 8 : 1;
}

typedef struct pdx_page {
    /* The caller sets these. */
    uint32_t start_doc, end_doc, start_ordinal;
    unsigned unit_bits; /* offsets count in these */
    unsigned bucket_bits;

    const uint8_t *samples, *data;
    uint32_t data_bytes; /* trailing zeros included */
    uint32_t skip_blocks;
    unsigned flags;
    uint32_t first_bucket;
    uint32_t stride; /* between offsets, if offset_bits is 0 */
    unsigned doc_bits, offset_bits, ordinal_bits, kind_bits, sample_bits;
} pdx_page;

/* False if the header is malformed. PDX_BITS_SLACK readable bytes follow the page. */
bool pdx_page_open(pdx_page *page, const uint8_t *bytes, size_t size_bytes);
/* Stretch `stretches` is the end of the page. Nothing is checked: in a damaged page, samples may be
 * out of order and out of range. */
pdx_sample pdx_page_sample(const pdx_page *page, uint32_t skip_block);

/* pdx_page_sample(page, stretch).doc, for 0 < stretch < stretches. */
static inline uint32_t pdx_page_doc(const pdx_page *page, uint32_t skip_block)
{
    if (page->doc_bits == 0)
        return (page->first_bucket + skip_block) << page->bucket_bits;
    return page->start_doc + (uint32_t)pdx_bits_get(page->samples,
                                                    (uint64_t)(skip_block - 1) * page->sample_bits,
                                                    page->doc_bits);
}

#endif
