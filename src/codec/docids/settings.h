/* What fixes the layout of a segment's lists, and how a vocabulary entry points to one. */
#ifndef PDX_CODEC_DOCIDS_SETTINGS_H
#define PDX_CODEC_DOCIDS_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/bits.h"

/* A segment numbers its documents from 0. */
#define PDX_MAX_SEGMENT_DOCUMENTS 2000000000U
#define PDX_DOC_END UINT32_MAX

/* The values of these three are stored in indexes. */
typedef enum pdx_codec {
    PDX_CODEC_REPAIR,
    PDX_CODEC_REPAIR_FIXED,
    PDX_CODEC_VBYTE,
    PDX_CODEC_RICE,
} pdx_codec;

typedef enum pdx_sampling {
    PDX_SAMPLING_AUTO, /* by position, at a spacing that suits the list */
    PDX_SAMPLING_NONE,
    PDX_SAMPLING_A, /* every K log2(length) symbols */
    PDX_SAMPLING_B, /* every 2^ceil(log2(documents * B / length)) documents */
} pdx_sampling;

typedef enum pdx_bitmaps {
    PDX_BITMAPS_AUTO, /* for stretches that stay long after compression */
    PDX_BITMAPS_OFF,
    PDX_BITMAPS_PAPER, /* for whole lists longer than documents / 8 */
} pdx_bitmaps;

typedef struct pdx_list_settings {
    pdx_codec codec;
    pdx_sampling sampling;
    uint32_t sampling_value; /* K or B */
    pdx_bitmaps bitmaps;
    bool ordinals; /* cursors can tell a posting's place in its list, to find its frequency */
} pdx_list_settings;

static inline bool pdx_codec_has_grammar(pdx_codec codec)
{
    return codec == PDX_CODEC_REPAIR || codec == PDX_CODEC_REPAIR_FIXED;
}

/* Longer lists are bitmaps from the start, and take no part in Re-Pair. */
static inline uint32_t pdx_longest_coded_list(const pdx_list_settings *settings, uint32_t documents)
{
    return settings->bitmaps == PDX_BITMAPS_PAPER ? documents / 8 : UINT32_MAX;
}

enum { PDX_INLINE_MAX_BITS = 256 };

/* Where a list is. The vocabulary stores `length`, and then either `inline_bits` bits of
 * `inline_data`, or `block`, `offset` and `size_bytes`. Given `length`, inline_bits varies
 * little. Lists that follow each other lie in nearby blocks. A list of several blocks has
 * offset 0. */
typedef struct pdx_list_ref {
    uint32_t length;      /* postings, at least 1 */
    uint32_t inline_bits; /* 0 for a list that lies in blocks */
    uint64_t block;       /* counted from the first block of the lists */
    uint32_t offset;      /* into that block's payload */
    uint64_t size_bytes;  /* from the list's first byte to its last, checksums aside */
    uint8_t inline_data[PDX_INLINE_MAX_BITS / 8 + PDX_BITS_SLACK];
} pdx_list_ref;

/* The contiguous blocks that hold the list. */
static inline uint64_t pdx_list_blocks(const pdx_list_ref *ref, uint32_t payload_bytes)
{
    if (ref->inline_bits != 0)
        return 0;
    return (ref->offset + ref->size_bytes + payload_bytes - 1) / payload_bytes;
}

#endif
