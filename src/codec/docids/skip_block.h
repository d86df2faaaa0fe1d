/* A skip block is the piece of a list between two samples: the least that can be decoded by
 * itself. It is coded symbols, a bitmap or a Rice block. This header has a reader's place in one,
 * and the walks that go on from that place. */
#ifndef PDX_CODEC_DOCIDS_SKIP_BLOCK_H
#define PDX_CODEC_DOCIDS_SKIP_BLOCK_H

#include "base/find.h"
#include "codec/docids/rice_block.h"
#include "codec/docids/sink.h"

/* What a codec needs to decode one list. Its `open_list` sets those members that it has a use for,
 * and the others are zero. */
typedef struct pdx_list_code {
    const void *model;               /* the decoder's model */
    const void *tables;              /* the part of the model that suits this list */
    const pdx_expansion *expansions; /* those of the grammar's rules */
    unsigned width;                  /* the bits of a field of fixed width */
    uint8_t start_context;           /* the context of the list's first symbol */
    uint8_t sample_context;          /* that of the first symbol of any later skip block */
} pdx_list_code;

typedef struct pdx_skip_block {
    pdx_list_code code;  /* the same for all skip blocks of the list */
    const uint8_t *data; /* the page's data, which PDX_BITS_SLACK readable bytes follow */
    uint32_t bit;        /* the place: where in `data` the next symbol begins */
    uint32_t end_bit;    /* where the skip block ends */
    uint32_t context;    /* what the codec remembers of the symbol before the place */
    uint64_t doc;        /* the least document that the symbol at `bit` can hold */
    uint32_t ordinal;    /* the list's postings before the place; only PDX_SINK_DOCS keeps it up */
    uint32_t end_doc;    /* the least document that the next skip block can hold */
    bool bitmap;         /* the data is a bitmap, not symbols */
    /* In a Rice block the place is docs[at], and `ordinal` stays that of docs[0]. */
    uint32_t at;
    uint32_t docs[PDX_RICE_POSTINGS + PDX_RICE_SLACK];
} pdx_skip_block;

/* Gives a sink the documents in its range, which must lie within the skip block's. The place
 * moves to the first symbol that has a document from sink->until on. Returns false if the data
 * is malformed. */
typedef bool pdx_walk_fn(pdx_skip_block *skip_block, pdx_sink *sink);

enum { PDX_SCANNED_SYMBOLS = 768 };

/* Symbols that have been decoded but not expanded. Symbol i holds documents from docs[i] up to
 * docs[i + 1], and the postings from ordinals[i] up to ordinals[i + 1]. */
typedef struct pdx_scanned {
    uint32_t stop, end_bit; /* the limits of the scan */
    uint32_t docs[1 + PDX_SCANNED_SYMBOLS + PDX_FIND_SLACK];
    uint32_t ordinals[1 + PDX_SCANNED_SYMBOLS + PDX_FIND_SLACK];
    uint32_t rules[PDX_SCANNED_SYMBOLS]; /* what expands a symbol that has no mask */
    uint64_t masks[PDX_SCANNED_SYMBOLS];
} pdx_scanned;

/* Lists the symbols from the place on, up to the one that holds the docid or the ordinal `stop`,
 * and returns their number. It may end sooner, after at least one. The skip block has not ended. */
typedef size_t pdx_scan_fn(pdx_skip_block *skip_block, uint32_t stop, pdx_scanned *out);

/* A codec's loops over symbols, compiled for one kind of processor. */
typedef struct pdx_walk_set {
    pdx_walk_fn *to_sink[PDX_SINK_KINDS];
    pdx_scan_fn *scan_to_doc, *scan_to_ordinal; /* Rice blocks need neither these nor the next */
    /* Gives a PDX_SINK_DOCS the documents of a rule whose first gap counts from `start`. */
    bool (*expand)(const pdx_list_code *list_code, uint32_t rule, uint64_t start, pdx_sink *sink);
} pdx_walk_set;

typedef struct pdx_walks {
    pdx_walk_set portable;
    pdx_walk_set fast; /* it needs pdx_cpu_has_avx2() */
} pdx_walks;

extern const pdx_walks pdx_rice_walks;

/* The walk over a bitmap, for any sink but a ring. In a bitmap `bit` and `doc` are multiples of
 * 8, and bit `bit` + i of the data tells whether the list holds the document `doc` + i. */
void pdx_bitmap_walk(pdx_skip_block *skip_block, pdx_sink *sink);

/* The first document that a bitmap has no bit for. */
static inline uint64_t pdx_bitmap_end(const pdx_skip_block *skip_block)
{
    return skip_block->doc + (skip_block->end_bit - skip_block->bit);
}

/* The bits of the documents 64 * index to 64 * index + 63, of which the bitmap must cover at
 * least one. Bits before the place are 0, and bits past the bitmap's end are undefined. */
static inline uint64_t pdx_bitmap_word(const pdx_skip_block *skip_block, uint32_t index)
{
    const uint8_t *bytes = skip_block->data + skip_block->bit / 8;
    uint64_t first = (uint64_t)index * 64;
    if (first < skip_block->doc)
        return pdx_load64(bytes) << (skip_block->doc - first);
    return pdx_load64(bytes + (first - skip_block->doc) / 8);
}

/* A word of a bitmap, which a loop keeps in registers as it moves on. */
typedef struct pdx_bitmap_place {
    const uint8_t *next; /* the bytes of the word after it */
    uint64_t word;
    uint32_t index;  /* of the word, in a bitmap of all documents */
    uint32_t before; /* the list's postings before it */
} pdx_bitmap_place;

/* For a bitmap that has not ended. */
PDX_INLINE pdx_bitmap_place pdx_bitmap_place_of(const pdx_skip_block *skip_block)
{
    uint32_t index = (uint32_t)(skip_block->doc / 64);
    return (pdx_bitmap_place){skip_block->data + skip_block->bit / 8 +
                                  (8 - skip_block->doc % 64 / 8),
                              pdx_bitmap_word(skip_block, index), index, skip_block->ordinal};
}

/* The bitmap must cover a document of the next word. */
PDX_INLINE void pdx_bitmap_step(pdx_bitmap_place *place)
{
    place->before += (uint32_t)__builtin_popcountll(place->word);
    place->word = pdx_load64(place->next);
    place->next += 8;
    place->index++;
}

PDX_INLINE void pdx_bitmap_move_to(pdx_skip_block *skip_block, pdx_bitmap_place place)
{
    uint64_t doc = PDX_MAX((uint64_t)place.index * 64, skip_block->doc);
    skip_block->bit += (uint32_t)(doc - skip_block->doc);
    skip_block->doc = doc;
    skip_block->ordinal = place.before;
}

/* The number of the list's postings before `doc`, which the bitmap must cover. It moves the
 * place up to the word that has the bit of `doc`, and stores that word in *word. */
PDX_INLINE uint32_t pdx_bitmap_rank(pdx_skip_block *skip_block, uint32_t doc, uint64_t *word)
{
    pdx_bitmap_place place = pdx_bitmap_place_of(skip_block);
    while (place.index < doc / 64)
        pdx_bitmap_step(&place);
    pdx_bitmap_move_to(skip_block, place);
    *word = place.word;
    return skip_block->ordinal + (uint32_t)__builtin_popcountll(pdx_low_bits(*word, doc % 64));
}

#endif
