/* The `vbyte` codec, the paper's byte codes. Each gap, less 1, is a varint: 7 bits a byte, the
 * low bits first, with the top bit set in every byte but the last. The gap 301 is the bytes AC
 * 02. */
#include "codec/docids/codec.h"
#include "codec/docids/walk.h"

enum { MOST_BYTES = 5 }; /* of a gap */

static void code(const pdx_encoder *encoder, uint32_t list_length, uint32_t previous,
                 const uint32_t *symbols, size_t count, uint64_t *codewords)
{
    (void)encoder;
    (void)list_length;
    (void)previous;
    for (size_t i = 0; i < count; i++) {
        uint8_t bytes[PDX_VARINT_MAX_BYTES] = {0};
        unsigned size = (unsigned)(pdx_varint_put(bytes, symbols[i] - 1) - bytes);
        codewords[i] = pdx_codeword(pdx_load64(bytes), 8 * size);
    }
}

PDX_INLINE pdx_symbol peek_symbol(const pdx_symbol_reader *in)
{
    const uint8_t *at = in->data + in->bit / 8;
    if (at[0] < 0x80)
        return pdx_gap_symbol(at[0], 8);
    uint32_t value = (at[0] & 0x7FU) | (at[1] & 0x7FU) << 7;
    unsigned size = 2;
    for (; at[size - 1] >= 0x80 && size < MOST_BYTES; size++)
        value |= (at[size] & 0x7FU) << 7 * size;
    return pdx_gap_symbol(value, 8 * size);
}

const pdx_codec pdx_codec_vbyte = {
    .name = "vbyte",
    .unit_bits = 8,
    .code = code,
    .walks = &codec_walks,
};
