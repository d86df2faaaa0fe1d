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
#include "base/compiler.h"

enum {
    PDX_GOLOMB_VALUES = 128,
    PDX_GOLOMB_HEAD_BYTES = 5, /* at most */
    PDX_GOLOMB_MAX_BYTES = PDX_GOLOMB_HEAD_BYTES + PDX_GOLOMB_VALUES * 65 / 8,
    PDX_GOLOMB_SLACK = 7, /* decoding may overwrite this many numbers after the last */
    PDX_GAMMA_MAX_ZEROS = 12,
};

static inline void pdx_gamma_put(pdx_bit_writer *out, uint32_t value)
{
    unsigned zeros = pdx_log2(value + 1);
    pdx_bits_put(out, (pdx_low_bits(value + 1, zeros) << 1 | 1) << zeros, 2 * zeros + 1);
}

/* Takes a number in the gamma code off the low end of `word`, and adds its size to `bit`. A code
 * longer than any that is written yields a number larger than any that is written. */
PDX_INLINE uint32_t pdx_gamma_take(uint64_t *word, uint32_t *bit)
{
    unsigned zeros = (unsigned)__builtin_ctzll(*word | 1U << (PDX_GAMMA_MAX_ZEROS + 1));
    uint32_t value = (uint32_t)pdx_low_bits(*word >> (zeros + 1), zeros) + (1U << zeros) - 1;
    *word >>= 2 * zeros + 1;
    *bit += 2 * zeros + 1;
    return value;
}

/* The zigzag code makes 0, -1, 1, -2, ..., taken modulo 2^32, into 0, 1, 2, 3, ... */
static inline uint32_t pdx_zigzag(uint32_t difference)
{
    return difference << 1 ^ -(difference >> 31);
}

static inline uint32_t pdx_unzigzag(uint32_t code)
{
    return code >> 1 ^ -(code & 1);
}

/* About how many bits a number takes in a block of numbers like it. */
static inline uint32_t pdx_golomb_bits(uint32_t value)
{
    return pdx_log2((uint64_t)value + 1) + 2;
}

void pdx_golomb_block_put(pdx_bit_writer *out, const uint32_t *values, size_t count);
/* Its vector path. It writes nothing and returns false if a number is very wide. */
bool pdx_golomb_block_put_avx2(pdx_bit_writer *out, const uint32_t *values, size_t count);

/* The order for numbers v whose log2(2 v + 1) add up to `widths`. The best lies a little below
 * their mean, and the size changes slowly around it. */
static inline unsigned pdx_golomb_order(uint32_t widths, size_t count)
{
    return (PDX_MAX(5 * widths / PDX_MAX((uint32_t)count, 1U), 1U) - 1) / 5;
}

/* What the head of a block says. Offsets count bits from the `data` that every call is given. */
typedef struct pdx_golomb_block {
    uint32_t count;  /* how many numbers the block holds */
    uint32_t order;  /* the k of its code */
    uint32_t unary;  /* where the unary parts begin */
    uint32_t binary; /* where the binary parts begin */
    uint32_t end;    /* where the block ends */
} pdx_golomb_block;

/* Reads the head alone. Before it goes on, the caller checks that the data reaches to `end`, with
 * PDX_BITS_SLACK readable bytes after that. */
PDX_INLINE bool pdx_golomb_block_open(pdx_golomb_block *block, const uint8_t *data, uint32_t bit,
                                      uint32_t count)
{
    uint64_t word = pdx_bits_peek(data, bit);
    uint32_t order = pdx_gamma_take(&word, &bit);
    uint32_t zeros = pdx_gamma_take(&word, &bit);
    uint32_t binary = bit + count + zeros;
    *block = (pdx_golomb_block){count, order, bit, binary, binary + zeros + count * order};
    return order < 32 && zeros <= count * (32 - order);
}

/* Decodes all the numbers, each plus 1, modulo 2^32. False if the block is malformed. */
bool pdx_golomb_block_values(const pdx_golomb_block *block, const uint8_t *data, uint32_t *values);
/* Decodes `count` numbers, at least one, from the number `from` on, as running sums: sums[0] is
 * given, and sums[i + 1] becomes sums[i] plus 1 plus the ith of them, modulo 2^32. */
bool pdx_golomb_block_sums(const pdx_golomb_block *block, const uint8_t *data, uint32_t from,
                           uint32_t count, uint32_t *sums);

/* The vector paths of those two. They also return false for very wide numbers, which the portable
 * path then takes. */
bool pdx_golomb_block_values_avx2(const pdx_golomb_block *block, const uint8_t *data,
                                  uint32_t *values);
bool pdx_golomb_block_sums_avx2(const pdx_golomb_block *block, const uint8_t *data, uint32_t from,
                                uint32_t count, uint32_t *sums);
/* Gives only the numbers at these increasing places, which count modulo PDX_GOLOMB_VALUES, each
 * plus 1. False if the block has to be decoded instead, as a malformed one has. */
bool pdx_golomb_block_pick_avx2(const pdx_golomb_block *block, const uint8_t *data,
                                const uint32_t *places, size_t picked, uint32_t *values);

/* Sets sums[i] to the sum of the first i of PDX_GOLOMB_VALUES numbers, for each i up to that,
 * modulo 2^32. Returns the bitwise OR of the numbers. */
uint32_t pdx_running_sums(const uint32_t *values, uint32_t *sums);
uint32_t pdx_running_sums_avx2(const uint32_t *values, uint32_t *sums);

/* Up to PDX_BITS_MAX_FIELD bits of the unary parts from `bit` on, and zeros after their end. */
static inline uint64_t pdx_golomb_block_unary_word(const pdx_golomb_block *block,
                                                   const uint8_t *data, uint32_t bit)
{
    uint32_t left = block->binary - bit;
    return pdx_bits_get(data, bit, left < PDX_BITS_MAX_FIELD ? left : PDX_BITS_MAX_FIELD);
}

#endif
