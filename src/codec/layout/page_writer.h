/* Builds one page. It knows at every moment how much more fits a block, header included. */
#ifndef PDX_CODEC_LAYOUT_PAGE_WRITER_H
#define PDX_CODEC_LAYOUT_PAGE_WRITER_H

#include "base/error.h"
#include "codec/layout/page.h"

/* All that the size of a header depends on. */
typedef struct pdx_page_shape {
    uint32_t skip_blocks;
    pdx_sample last; /* relative to the page's start, its `bit` in units */
    uint32_t stride;
    bool uneven;   /* some offset is not a multiple of the first */
    bool mixed;    /* some stretch after the first is a bitmap */
    bool bucketed; /* the caller sets these three before the first stretch */
    bool implied_docs;
    uint32_t buckets_skipped;
} pdx_page_shape;

/* Freeing a zeroed one is harmless. */
typedef struct pdx_page_writer {
    uint32_t payload_bytes;
    unsigned unit_bits;
    bool ordinals;
    pdx_page_shape shape;
    pdx_sample *samples;
    pdx_bit_writer data; /* callers write here, as far as there is room */
    uint8_t *page;
} pdx_page_writer;

bool pdx_page_writer_create(pdx_page_writer *out, uint32_t payload_bytes, unsigned unit_bits,
                            bool ordinals, pdx_error *err);
void pdx_page_writer_free(pdx_page_writer *out);

/* The bits of data that still fit. */
uint32_t pdx_page_writer_room(const pdx_page_writer *out);
/* Whether `empty` empty stretches, and one more with `bits` of data, would fit. */
bool pdx_page_writer_fits(const pdx_page_writer *out, pdx_sample sample, uint32_t empty,
                          uint32_t bits);
/* Begins a stretch at the end of the data, ignoring sample.bit. The first fixes the page's start.
 */
void pdx_page_writer_begin(pdx_page_writer *out, pdx_sample sample);
/* Assembles `page`, returns its size and starts afresh. `samples` stays as it is. */
size_t pdx_page_writer_finish(pdx_page_writer *out);

#endif
