/* Builds one page. It knows at every moment how much more fits a block, header included. */
#ifndef PDX_CODEC_LAYOUT_PAGE_WRITER_H
#define PDX_CODEC_LAYOUT_PAGE_WRITER_H

#include "base/error.h"
#include "codec/layout/page.h"

/* Everything that the size of a page's header depends on. A copy of it can try out another skip
 * block. */
typedef struct pdx_page_shape {
    uint32_t skip_blocks; /* their number so far */
    pdx_sample last; /* the last one's sample, relative to the page's start, its `bit` in units */
    uint32_t stride; /* the offset of skip block 1 */
    bool uneven;     /* some skip block i is not at offset i * stride */
    bool mixed;      /* some skip block after the first is a bitmap */
    /* The caller sets these before the first skip block. */
    bool bucketed;            /* the skip blocks are consecutive buckets of a (b)-sampling */
    bool implied_docs;        /* each starts where its bucket does, so samples store no document */
    uint32_t buckets_skipped; /* between the page's start and the first skip block's bucket */
} pdx_page_shape;

/* Freeing a zeroed one is harmless. */
typedef struct pdx_page_writer {
    uint32_t payload_bytes; /* the most that a page may take */
    unsigned unit_bits;     /* the unit of offsets */
    bool ordinals;          /* samples store an ordinal */
    pdx_page_shape shape;
    pdx_sample *samples; /* one for each skip block, the first included; their `bit` is in units */
    pdx_bit_writer data; /* callers write the skip blocks here, as far as there is room */
    uint8_t *page;       /* the finished page */
} pdx_page_writer;

bool pdx_page_writer_create(pdx_page_writer *out, uint32_t payload_bytes, unsigned unit_bits,
                            bool ordinals, pdx_error *err);
void pdx_page_writer_free(pdx_page_writer *out);

/* The bits of data that still fit. */
uint32_t pdx_page_writer_room(const pdx_page_writer *out);
/* Whether `empty` empty skip blocks would fit, and then one more with `bits` of data. */
bool pdx_page_writer_fits(const pdx_page_writer *out, pdx_sample sample, uint32_t empty,
                          uint32_t bits);
/* Begins a skip block at the end of the data, ignoring sample.bit. The first one fixes the
 * page's start. */
void pdx_page_writer_begin(pdx_page_writer *out, pdx_sample sample);
/* Assembles `page`, returns its size and starts afresh. `samples` stays as it is. */
size_t pdx_page_writer_finish(pdx_page_writer *out);

#endif
