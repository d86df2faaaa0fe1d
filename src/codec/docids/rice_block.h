/* A Rice block: a skip block of exactly 64 postings that decodes eight at a time.
 *
 * Huffman-coded symbols must be decoded one after another. Where a list's gaps are about random, as
 * most are in prose, rules and contexts save next to nothing over a Rice code, and this layout of
 * one is read several times as fast:
 *
 *     | k: 5 bits | the low k bits of each gap less 1 | the rest of each, in unary |
 *
 * Unary is that many zeros and a one. So the zeros before the ith one add up the high parts of the
 * first i gaps, and the low parts have fixed places. With k = 2, the gaps 3, 10, 1 would have the
 * low parts 2, 1, 0 and the unary parts 1, 001, 1. */
#ifndef PDX_CODEC_DOCIDS_RICE_BLOCK_H
#define PDX_CODEC_DOCIDS_RICE_BLOCK_H

#include "base/bits.h"

enum {
    PDX_RICE_POSTINGS = 64,
    PDX_RICE_SLACK = 8, /* entries after the docids, which reading sets to UINT32_MAX */
};

/* The size of the best block for these gaps in bits, or UINT32_MAX if they are too large for any.
 */
uint32_t pdx_rice_block_bits(const uint32_t *gaps, unsigned *low_bits);
void pdx_rice_block_put(pdx_bit_writer *out, const uint32_t *gaps, unsigned low_bits);

/* Decodes the bits [bit, end_bit) into docids, the first gap counting from `least`. 24 readable
 * bytes follow them. False if the block is malformed, or reaches `end_doc`. */
bool pdx_rice_block_get(const uint8_t *data, uint32_t bit, uint32_t end_bit, uint32_t least,
                        uint32_t end_doc, uint32_t *docs);

#endif
