/* The frequencies of up to 128 postings, in one of three forms:
 *
 *     plain    | 0 | each frequency less 1 |
 *     sparse   | 1 | m | the ones before each of the m frequencies above 1 | each of those less 2 |
 *     runs     | 1 1 1 | d | r - 1 | the lengths of all but the last of r runs | their values |
 *
 * The lists are exp-Golomb blocks, and m and r - 1 are in the gamma code. The sparse form with m =
 * 0 is the bits 1 1 and then padding, so a third 1 marks the runs. Those serve versions of a
 * document, which repeat each other's frequencies. With d = 1, a value is given by its difference
 * from the one before, which is small where the versions are long. */
#ifndef PDX_CODEC_POSITIONS_FREQ_BLOCK_H
#define PDX_CODEC_POSITIONS_FREQ_BLOCK_H

#include "codec/positions/golomb_block.h"

/* The block starts a byte and is padded to one. It has at most PDX_GOLOMB_MAX_BYTES. */
void pdx_freqs_put(pdx_bit_writer *out, const uint32_t *freqs, size_t count);
/* Sets all PDX_GOLOMB_VALUES of `freqs`, those after `count` to 1. PDX_BITS_SLACK readable bytes
 * follow the data. False if the block is malformed. */
bool pdx_freqs_get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs);
/* Reads only the frequencies at these increasing places, which count modulo PDX_GOLOMB_VALUES.
 * False if the block has to be read whole instead, as a malformed one has. */
bool pdx_freqs_pick(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                    const uint32_t *places, size_t picked, uint32_t *freqs);

#endif
