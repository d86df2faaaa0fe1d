/* Reads a page's header and samples. page_writer.c draws the bytes. */
#include "codec/layout/page.h"

static void read_widths(pdx_page *page, pdx_scan *scan)
{
    const uint8_t *bytes = pdx_scan_bytes(scan, 2);
    if (bytes == NULL)
        return;
    page->doc_bits = (unsigned)pdx_bits_get(bytes, 0, PDX_PAGE_WIDTH_BITS);
    page->offset_bits = (unsigned)pdx_bits_get(bytes, PDX_PAGE_WIDTH_BITS, PDX_PAGE_WIDTH_BITS);
    page->ordinal_bits =
        (unsigned)pdx_bits_get(bytes, 2 * PDX_PAGE_WIDTH_BITS, PDX_PAGE_WIDTH_BITS);
    page->kind_bits = (unsigned)pdx_bits_get(bytes, 3 * PDX_PAGE_WIDTH_BITS, 1);
    page->sample_bits = page->doc_bits + page->offset_bits + page->kind_bits + page->ordinal_bits;
    page->stride = page->offset_bits == 0 ? pdx_scan_bounded(scan, UINT32_MAX) : 0;
    page->samples = pdx_scan_bytes(
        scan, pdx_bits_to_bytes((uint64_t)(page->skip_blocks - 1) * page->sample_bits));
}

bool pdx_page_open(pdx_page *page, const uint8_t *bytes, size_t size_bytes)
{
    pdx_scan scan = pdx_scan_of(bytes, size_bytes);
    uint32_t head = pdx_scan_bounded(&scan, UINT16_MAX << PDX_PAGE_FLAG_BITS);
    page->skip_blocks = (head >> PDX_PAGE_FLAG_BITS) + 1;
    page->flags = (unsigned)pdx_low_bits(head, PDX_PAGE_FLAG_BITS);
    page->first_bucket = page->start_doc >> page->bucket_bits;
    if (page->flags & PDX_PAGE_BUCKETED)
        page->first_bucket += pdx_scan_bounded(&scan, INT32_MAX);
    if (page->skip_blocks > 1)
        read_widths(page, &scan);
    page->data = scan.at;
    page->data_bytes = (uint32_t)(scan.end - scan.at);
    return !scan.bad && page->data_bytes > 0;
}

/* The bit at which the last skip block ends. The writer put a 1 bit there, and only zeros after
 * it. */
static uint32_t find_end(const pdx_page *page)
{
    uint32_t last = page->data_bytes - 1;
    while (last > 0 && page->data[last] == 0)
        last--;
    return 8 * last + pdx_log2(page->data[last] | 1U);
}

pdx_sample pdx_page_sample(const pdx_page *page, uint32_t skip_block)
{
    if (skip_block == 0)
        return (pdx_sample){page->start_doc, 0, page->start_ordinal,
                            page->flags & PDX_PAGE_FIRST_IS_BITMAP};
    if (skip_block == page->skip_blocks)
        return (pdx_sample){.doc = page->end_doc, .bit = find_end(page)};
    uint64_t at = (uint64_t)(skip_block - 1) * page->sample_bits + page->doc_bits;
    uint64_t fields = pdx_bits_peek(page->samples, at);
    uint32_t offset = (uint32_t)pdx_low_bits(fields, page->offset_bits) + skip_block * page->stride;
    at += page->offset_bits + page->kind_bits;
    return (pdx_sample){
        .doc = pdx_page_doc(page, skip_block),
        .bit = offset * page->unit_bits,
        .ordinal =
            page->start_ordinal + (uint32_t)pdx_bits_get(page->samples, at, page->ordinal_bits),
        .bitmap = fields >> page->offset_bits & page->kind_bits,
    };
}
