/* The settings that fix the layout of a segment's lists, and the reference by which an entry of
 * the term dictionary points to its list. */
#ifndef PDX_CODEC_DOCIDS_SETTINGS_H
#define PDX_CODEC_DOCIDS_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/bits.h"
#include "codec/docids/codec_table.h"

/* A segment numbers its documents from 0. PDX_DOC_END stands for "no further document". */
#define PDX_MAX_SEGMENT_DOCUMENTS 2000000000U
#define PDX_DOC_END UINT32_MAX

/* Where a list is split into skip blocks. Indexes store these values. */
typedef enum pdx_sampling {
    PDX_SAMPLING_AUTO, /* every 64 symbols */
    PDX_SAMPLING_NONE, /* only where a block ends */
    PDX_SAMPLING_A,    /* the paper's (a)-sampling: every K log2(length) symbols */
    PDX_SAMPLING_B,    /* its (b)-sampling: every 2^ceil(log2(documents * B / length)) documents */
} pdx_sampling;

/* What is stored as a bitmap instead of symbols. Indexes store these values. */
typedef enum pdx_bitmaps {
    PDX_BITMAPS_AUTO, /* skip blocks that stay long after compression */
    PDX_BITMAPS_OFF,
    PDX_BITMAPS_PAPER, /* whole lists longer than documents / 8 */
} pdx_bitmaps;

typedef struct pdx_list_settings {
    pdx_codec_number codec;
    pdx_sampling sampling;
    uint32_t sampling_value; /* the K or B of the paper's samplings, and else 0 */
    pdx_bitmaps bitmaps;
    bool ordinals; /* cursors can tell a posting's place in its list, to find its frequency */
} pdx_list_settings;

/* Longer lists are bitmaps from the start, and take no part in Re-Pair. */
static inline uint32_t pdx_longest_coded_list(const pdx_list_settings *settings, uint32_t documents)
{
    return settings->bitmaps == PDX_BITMAPS_PAPER ? documents / 8 : UINT32_MAX;
}

enum { PDX_INLINE_MAX_BITS = 256 };

/* Where a list is. A short one is *inline*: its bits lie in the term dictionary's entry. The
 * entry stores `length`, and then either `inline_bits` bits of `inline_data`, or `block`,
 * `offset` and `size_bytes`. Its coding can count on three things: given `length`, inline_bits
 * varies little; lists that follow each other lie in nearby blocks; and a list of several blocks
 * has offset 0. */
typedef struct pdx_list_ref {
    uint32_t length;      /* the number of postings, at least 1 */
    uint32_t inline_bits; /* the size of an inline list; 0 for one that lies in blocks */
    uint64_t block;       /* the list's first block, counted from the first of all lists */
    uint32_t offset;      /* where it begins in that block's payload */
    uint64_t size_bytes;  /* from the list's first byte to its last, checksums aside */
    uint8_t inline_data[PDX_INLINE_MAX_BITS / 8 + PDX_BITS_SLACK];
} pdx_list_ref;

/* The number of blocks that hold the list. They are contiguous. */
static inline uint64_t pdx_list_blocks(const pdx_list_ref *ref, uint32_t payload_bytes)
{
    if (ref->inline_bits != 0)
        return 0;
    return (ref->offset + ref->size_bytes + payload_bytes - 1) / payload_bytes;
}

#endif
