/* A codeword is the bits of one symbol together with their number, in one integer: the bits fill
 * it from the lowest up, and the number is in the top byte. */
#ifndef PDX_CODEC_DOCIDS_CODEWORD_H
#define PDX_CODEC_DOCIDS_CODEWORD_H

#include "base/assert.h"
#include "base/bits.h"

enum { PDX_CODE_LENGTH_SHIFT = 56 };

/* These take the place of the previous symbol where a decoder does not know it: at a list's first
 * symbol, and at the first symbol of any later skip block. */
#define PDX_AT_START 0U
#define PDX_AT_SAMPLE UINT32_MAX

static inline uint64_t pdx_codeword(uint64_t bits, unsigned length)
{
    PDX_ASSERT(length <= PDX_CODE_LENGTH_SHIFT && bits >> length == 0);
    return bits | (uint64_t)length << PDX_CODE_LENGTH_SHIFT;
}

static inline unsigned pdx_codeword_length(uint64_t codeword)
{
    return (unsigned)(codeword >> PDX_CODE_LENGTH_SHIFT);
}

static inline void pdx_codeword_put(pdx_bit_writer *out, uint64_t codeword)
{
    pdx_bits_put(out, pdx_low_bits(codeword, PDX_CODE_LENGTH_SHIFT), pdx_codeword_length(codeword));
}

#endif
