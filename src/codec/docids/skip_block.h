/* A place in a stretch, and the walks that go on from it. */
#ifndef PDX_CODEC_DOCIDS_SKIP_BLOCK_H
#define PDX_CODEC_DOCIDS_SKIP_BLOCK_H

#include "codec/docids/entropy_tables.h"
#include "codec/docids/forest.h"
#include "codec/docids/settings.h"
#include "codec/docids/sink.h"

typedef struct pdx_skip_block {
    /* For the whole list. */
    const pdx_entropy_tables *entropy;
    const pdx_entry *class_tables;
    const pdx_forest *forest;
    unsigned rice_bits;

    const uint8_t *data;
    uint32_t bit, end_bit;
    uint32_t context;
    uint64_t doc;     /* the least document that the symbol at `bit` can hold */
    uint32_t ordinal; /* of its first document; kept only by walks to PDX_SINK_DOCS */
    uint32_t end_doc;
    bool bitmap;
} pdx_skip_block;

/* Gives a sink the stretch's documents in its range, which lies within the stretch's. The place
 * moves to the first symbol that has a document from sink->until on. False if the data is
 * malformed. */
typedef bool pdx_walk_fn(pdx_skip_block *skip_block, pdx_sink *sink);

/* A walk over coded symbols for each kind of sink, for this processor. */
pdx_walk_fn *const *pdx_walks_for(pdx_codec codec);

/* In a bitmap, `bit` and `doc` are multiples of 8 and stand for each other. */
void pdx_bitmap_walk(pdx_skip_block *skip_block, pdx_sink *sink);

/* The first document that a bitmap has no bit for. */
static inline uint64_t pdx_bitmap_end(const pdx_skip_block *skip_block)
{
    return skip_block->doc + (skip_block->end_bit - skip_block->bit);
}

/* Word `index` of a bitmap, for a word that overlaps it. Bits past its end are undefined. */
static inline uint64_t pdx_bitmap_word(const pdx_skip_block *skip_block, uint32_t index)
{
    const uint8_t *bytes = skip_block->data + skip_block->bit / 8;
    uint64_t first = (uint64_t)index * 64;
    if (first < skip_block->doc)
        return pdx_load64(bytes) << (skip_block->doc - first);
    return pdx_load64(bytes + (first - skip_block->doc) / 8);
}

/* The ordinal that `doc`, which the bitmap has a bit for, has or would have. It moves the place up
 * to the word that holds it, and gives that word. */
static inline uint32_t pdx_bitmap_rank(pdx_skip_block *skip_block, uint32_t doc, uint64_t *word)
{
    while (skip_block->doc / 64 < doc / 64) {
        uint32_t step = 64 - (uint32_t)(skip_block->doc % 64);
        skip_block->ordinal +=
            pdx_count_ones(pdx_bitmap_word(skip_block, (uint32_t)(skip_block->doc / 64)));
        skip_block->doc += step;
        skip_block->bit += step;
    }
    *word = pdx_bitmap_word(skip_block, doc / 64);
    return skip_block->ordinal + pdx_count_ones(pdx_low_bits(*word, doc % 64));
}

#endif
