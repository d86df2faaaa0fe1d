/* What the writer and the readers of an id table share. id_writer.c draws the bits. */
#ifndef PDX_INDEX_IDS_ID_PAGE_H
#define PDX_INDEX_IDS_ID_PAGE_H

#include <xxhash.h>

#include "base/bits.h"
#include "base/span.h"

enum {
    PDX_ID_GAP_BITS = 6,         /* the low bits of a gap between keys, after its unary part */
    PDX_ID_MOST_UNARY = 40,      /* a gap with a longer unary part starts a page */
    PDX_ID_COUNT_BITS = 24,      /* for the number of a page's entries */
    PDX_ID_HEADER_BYTES = 8 + 3, /* the hash of a page's first entry, and that number */
};

/* The lowest bit is 0, so that a fence can hold a flag there. */
static inline uint64_t pdx_id_hash(pdx_bytes id)
{
    return XXH3_64bits(id.data, id.size) & ~(uint64_t)1;
}

/* The widths of a table's numbers. */
typedef struct pdx_id_widths {
    unsigned doc_bits;
    unsigned place_bits; /* 0 without a name order */
    unsigned tail_bits;  /* the low bits of a hash, its *tail*; the others are its *key* */
} pdx_id_widths;

/* There are 64 to 128 keys for each document. */
static inline pdx_id_widths pdx_id_widths_for(uint32_t documents, bool placed)
{
    unsigned bits = pdx_bit_width(documents | 3);
    return (pdx_id_widths){bits, placed ? bits : 0, 64 - bits - PDX_ID_GAP_BITS};
}

/* Reads the entries of a page. It starts with pdx_id_page_open. */
typedef struct pdx_id_page {
    const uint8_t *data;
    uint64_t bit, end_bit; /* where the next entry starts, and the payload ends */
    uint32_t left;         /* the entries not yet read */
    pdx_id_widths widths;
    /* The entry last read. */
    uint64_t key;
    bool has_tail;      /* its id's hash differs from that of the entry before, but not its key */
    uint64_t tail;      /* if so */
    uint64_t value_bit; /* where its docid lies, and after that its place */
} pdx_id_page;

/* PDX_BITS_SLACK bytes may be read after the payload. The first entry has the gap 0, and no tail.
 */
static inline pdx_id_page pdx_id_page_open(const uint8_t *data, uint32_t payload_bytes,
                                           pdx_id_widths widths)
{
    return (pdx_id_page){.data = data,
                         .bit = 8 * (uint64_t)PDX_ID_HEADER_BYTES,
                         .end_bit = 8 * (uint64_t)payload_bytes,
                         .left = (uint32_t)pdx_bits_get(data, 64, PDX_ID_COUNT_BITS),
                         .widths = widths,
                         .key = pdx_load64(data) >> widths.tail_bits};
}

/* False at the page's end. If entries are `left` then, the page is malformed. */
static inline bool pdx_id_page_next(pdx_id_page *page)
{
    if (page->left == 0)
        return false;
    uint64_t bits = pdx_bits_peek(page->data, page->bit);
    unsigned unary = (unsigned)__builtin_ctzll(bits | (uint64_t)1 << PDX_ID_MOST_UNARY);
    bits >>= unary + 1;
    uint64_t gap = (uint64_t)unary << PDX_ID_GAP_BITS | pdx_low_bits(bits, PDX_ID_GAP_BITS);
    page->key += gap;
    page->bit += unary + 1 + PDX_ID_GAP_BITS;
    page->has_tail = false;
    if (gap == 0) {
        page->has_tail = bits >> PDX_ID_GAP_BITS & 1;
        page->tail = pdx_bits_get(page->data, ++page->bit, page->widths.tail_bits);
        page->bit += page->has_tail ? page->widths.tail_bits : 0;
    }
    page->value_bit = page->bit;
    page->bit += page->widths.doc_bits + page->widths.place_bits;
    page->left -= page->bit <= page->end_bit;
    return page->bit <= page->end_bit;
}

#endif
