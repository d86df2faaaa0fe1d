/* The baselines' codes for a gap less one: `vbyte` is a varint, and `rice` a quotient in unary,
 * zeros ended by a one, before the low bits. */
#ifndef PDX_CODEC_DOCIDS_GAP_CODES_H
#define PDX_CODEC_DOCIDS_GAP_CODES_H

#include "base/bits.h"

/* A quotient this large is written as that many zeros and then the whole value, so that any code
 * can be read with one load. */
enum { PDX_RICE_ESCAPE = 24, PDX_RICE_WHOLE_BITS = 31 };

/* The low bits of a list: log2 of 0.69 times its mean gap, which is best for random gaps. */
static inline unsigned pdx_rice_bits(uint32_t documents, uint32_t length)
{
    /* Rounds to the nearest power of two, by a further factor of the square root of 2. */
    return pdx_log2((uint64_t)documents * 98 / 100 / length | 1);
}

#endif
