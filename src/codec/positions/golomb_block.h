/* An exp-Golomb block: up to 128 numbers in the exponential Golomb code (Teuhola, 1978) of one
 * order k. Frequencies and positions are stored in such blocks.
 *
 * With x = number + 2^k, the code of a number is the width of x less k + 1 in unary, and then x
 * without its leading one. A block puts all the unary parts before all the binary parts:
 *
 *     | k | zeros in the unary parts | unary parts | binary parts |
 *
 * The first two fields, in the Elias gamma code, give the block's size, so a reader passes a block
 * without decoding it. The ones of the unary parts give the width and place of every binary part,
 * so no number has to wait for the one before it.
 *
 * With k = 0, the numbers 0, 4, 1 have x = 1, 101, 10 in binary. Their unary parts are 1, 001, 01,
 * and their binary parts are nothing, 01 and 0. */
#ifndef PDX_CODEC_POSITIONS_GOLOMB_BLOCK_H
#define PDX_CODEC_POSITIONS_GOLOMB_BLOCK_H

#include "base/bits.h"

enum {
    PDX_GOLOMB_VALUES = 128,
    PDX_GOLOMB_HEAD_BYTES = 5, /* at most */
    PDX_GOLOMB_MAX_BYTES = PDX_GOLOMB_HEAD_BYTES + PDX_GOLOMB_VALUES * 65 / 8,
};

void pdx_golomb_block_put(pdx_bit_writer *out, const uint32_t *values, size_t count);

/* What the head of a block says. Offsets count bits from the `data` that every call is given. */
typedef struct pdx_golomb_block {
    uint32_t count;  /* how many numbers the block holds */
    uint32_t order;  /* the k of its code */
    uint32_t unary;  /* where the unary parts begin */
    uint32_t binary; /* where the binary parts begin */
    uint32_t end;    /* where the block ends */
} pdx_golomb_block;

/* Reads the head alone. The caller checks `end` against the size of the data before it goes on. */
bool pdx_golomb_block_open(pdx_golomb_block *block, const uint8_t *data, uint32_t bit,
                           uint32_t count);
/* Decodes the numbers as running sums, each counting one more than it is: sums[0] is 0, and
 * sums[i + 1] is sums[i] plus 1 plus the ith, modulo 2^32. It may write all 1 + PDX_GOLOMB_VALUES.
 * False if the block is malformed. */
bool pdx_golomb_block_sums(const pdx_golomb_block *block, const uint8_t *data, uint32_t *sums);
/* The vector path of that function. It also returns false for very short blocks and very wide
 * numbers, which the portable path then takes. */
bool pdx_golomb_block_sums_avx2(const pdx_golomb_block *block, const uint8_t *data, uint32_t *sums);

/* Up to PDX_BITS_MAX_FIELD bits of the unary parts from `bit` on, and zeros after their end. */
static inline uint64_t pdx_golomb_block_unary_word(const pdx_golomb_block *block,
                                                   const uint8_t *data, uint32_t bit)
{
    uint32_t left = block->binary - bit;
    return pdx_bits_get(data, bit, left < PDX_BITS_MAX_FIELD ? left : PDX_BITS_MAX_FIELD);
}

/* Writes a frequency block: one exp-Golomb block of all the frequencies or, if most are 1, two that
 * give the places and the values of the others. */
void pdx_freqs_put(pdx_bit_writer *out, const uint32_t *freqs, size_t count);
/* Reads a frequency block, overwriting all PDX_GOLOMB_VALUES of `freqs`. False if it is malformed.
 */
bool pdx_freqs_get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs);

/* Reads only the frequencies at these increasing places, which count modulo PDX_GOLOMB_VALUES.
 * False if the block has to be read whole instead, as a malformed one has. */
bool pdx_freqs_pick(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                    const uint32_t *places, size_t picked, uint32_t *freqs);
/* The part of that which needs BMI2: the numbers at those places, each plus 1. */
bool pdx_golomb_block_pick_avx2(const pdx_golomb_block *block, const uint8_t *data,
                                const uint32_t *places, size_t picked, uint32_t *values);

#endif
