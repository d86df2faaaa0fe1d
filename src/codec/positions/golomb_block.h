/* A pack is up to 128 numbers in an exponential Golomb code of one order. All unary parts come
 * before all binary parts, so that many numbers can be decoded at once. */
#ifndef PDX_CODEC_POSITIONS_GOLOMB_BLOCK_H
#define PDX_CODEC_POSITIONS_GOLOMB_BLOCK_H

#include "base/bits.h"

enum {
    PDX_GOLOMB_VALUES = 128,
    PDX_GOLOMB_HEAD_BYTES = 5, /* at most */
    PDX_GOLOMB_MAX_BYTES = PDX_GOLOMB_HEAD_BYTES + PDX_GOLOMB_VALUES * 65 / 8,
};

void pdx_golomb_block_put(pdx_bit_writer *out, const uint32_t *values, size_t count);

/* Offsets count bits from the `data` that every call is given. */
typedef struct pdx_golomb_block {
    uint32_t count, order;
    uint32_t unary, binary, end;
} pdx_golomb_block;

/* Reads the head alone. The caller checks `end` against the size of the data before it goes on. */
bool pdx_golomb_block_open(pdx_golomb_block *pack, const uint8_t *data, uint32_t bit,
                           uint32_t count);
/* Decodes the numbers as running sums, each counting one more than it is: sums[0] is 0, and
 * sums[i + 1] is sums[i] plus 1 plus the ith, modulo 2^32. It may write all 1 + PDX_GOLOMB_VALUES.
 * False if the pack is malformed. */
bool pdx_golomb_block_sums(const pdx_golomb_block *pack, const uint8_t *data, uint32_t *sums);
/* The same, but it also declines short packs and very wide numbers. */
bool pdx_golomb_block_sums_avx2(const pdx_golomb_block *pack, const uint8_t *data, uint32_t *sums);

static inline uint64_t pdx_golomb_block_unary_word(const pdx_golomb_block *pack,
                                                   const uint8_t *data, uint32_t bit)
{
    uint32_t left = pack->binary - bit;
    return pdx_bits_get(data, bit, left < PDX_BITS_MAX_FIELD ? left : PDX_BITS_MAX_FIELD);
}

/* A group of frequencies: one pack, or two that list those above 1. */
void pdx_freqs_put(pdx_bit_writer *out, const uint32_t *freqs, size_t count);
/* It overwrites all PDX_GOLOMB_VALUES of `freqs`. */
bool pdx_freqs_get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs);

#endif
