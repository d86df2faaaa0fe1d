/* The frequencies of up to 128 postings, in whichever of these forms is smaller:
 *
 *     plain    | 0 | each frequency less 1 |
 *     sparse   | 1 | m | the ones before each of the m frequencies above 1 | each of those less 2 |
 *
 * The lists are exp-Golomb blocks, and m is in the gamma code. */
#ifndef PDX_CODEC_POSITIONS_FREQ_BLOCK_H
#define PDX_CODEC_POSITIONS_FREQ_BLOCK_H

#include "codec/positions/golomb_block.h"

/* It writes at most PDX_GOLOMB_MAX_BYTES. */
void pdx_freqs_put(pdx_bit_writer *out, const uint32_t *freqs, size_t count);
/* Sets all PDX_GOLOMB_VALUES of `freqs`, those after `count` to 1. PDX_BITS_SLACK readable bytes
 * follow the data. False if the block is malformed. */
bool pdx_freqs_get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs);
/* Reads only the frequencies at these increasing places, which count modulo PDX_GOLOMB_VALUES.
 * False if the block has to be read whole instead, as a malformed one has. */
bool pdx_freqs_pick(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                    const uint32_t *places, size_t picked, uint32_t *freqs);

#endif
