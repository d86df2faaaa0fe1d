/* Reading a page. A page is one list's share of one block, and decodes without the others. It is
 * a row of skip blocks, each either coded symbols or a bitmap, behind a table of *samples* that
 * tells where every skip block but the first begins. page_writer.c draws the bytes. */
#ifndef PDX_CODEC_LAYOUT_PAGE_H
#define PDX_CODEC_LAYOUT_PAGE_H

#include "codec/docids/settings.h"

enum {
    PDX_PAGE_FIRST_IS_BITMAP = 1,
    PDX_PAGE_BUCKETED = 2, /* the skip blocks are consecutive buckets of a (b)-sampling */
    PDX_PAGE_FLAG_BITS = 2,
    PDX_PAGE_WIDTH_BITS = 5,
};

/* Where a skip block begins. */
typedef struct pdx_sample {
    uint32_t doc;     /* the least document that it can hold */
    uint32_t bit;     /* its offset in the page's data */
    uint32_t ordinal; /* the list's postings before it */
    bool bitmap;      /* it is a bitmap, not symbols */
} pdx_sample;

/* The k of (b)-sampling: a bucket is 2^k documents. */
static inline unsigned pdx_bucket_bits(uint32_t documents, uint32_t length, uint32_t b)
{
    unsigned bits = pdx_bit_width(((uint64_t)documents * b + length - 1) / length - 1);
    return bits < 31 ? bits : 31;
}

typedef struct pdx_page {
    /* The caller sets these before opening. */
    uint32_t start_doc, end_doc; /* the page holds the list's documents in [start_doc, end_doc) */
    uint32_t start_ordinal;      /* the list's postings before the page */
    unsigned unit_bits;          /* the unit of the samples' offsets: the codec's unit_bits */
    unsigned bucket_bits;        /* from pdx_bucket_bits, under (b)-sampling */

    const uint8_t *samples, *data; /* the table of samples, and the skip blocks after it */
    uint32_t data_bytes;           /* the size of the data, trailing zeros included */
    uint32_t skip_blocks;          /* their number, at least 1 */
    unsigned flags;                /* PDX_PAGE_FIRST_IS_BITMAP and PDX_PAGE_BUCKETED */
    uint32_t first_bucket;         /* in a bucketed page, the bucket of skip block 0 */
    uint32_t stride; /* the units from one skip block to the next, if offset_bits is 0 */
    unsigned doc_bits, offset_bits, ordinal_bits, kind_bits; /* the widths of a sample's fields */
    unsigned sample_bits;                                    /* their total */
} pdx_page;

/* False if the header is malformed. PDX_BITS_SLACK readable bytes follow the page. */
bool pdx_page_open(pdx_page *page, const uint8_t *bytes, size_t size_bytes);
/* Where a skip block begins. The number page->skip_blocks gives the end of the page. Nothing is
 * checked: in a damaged page, samples may be out of order and out of range. */
pdx_sample pdx_page_sample(const pdx_page *page, uint32_t skip_block);

/* Just the `doc` of pdx_page_sample, for 0 < skip_block < page->skip_blocks. */
static inline uint32_t pdx_page_doc(const pdx_page *page, uint32_t skip_block)
{
    if (page->doc_bits == 0)
        return (page->first_bucket + skip_block) << page->bucket_bits;
    return page->start_doc + (uint32_t)pdx_bits_get(page->samples,
                                                    (uint64_t)(skip_block - 1) * page->sample_bits,
                                                    page->doc_bits);
}

#endif
