/* The `rice` codec. Each gap, less 1, is split into its r low bits and the quotient above them.
 * The quotient comes first, as that many zeros and a one. With r = 2 the gap 10 has the value 9,
 * so it is written 0 0 1 and then the low bits 1 0. A list's r follows from its length and is
 * not stored. */
#include "codec/docids/codec.h"
#include "codec/docids/walk.h"

/* A quotient of ESCAPE or more is written as ESCAPE zeros and then the whole value, so that any
 * codeword can be read with one load. */
enum { ESCAPE = 24, WHOLE_BITS = 31 };

/* For random gaps the best 2^r is 0.69 times their mean. A further factor of the square root of 2,
 * which makes 0.98, turns the logarithm's rounding down into rounding to the nearest. */
static unsigned low_bits_for(uint32_t documents, uint32_t list_length)
{
    return pdx_log2((uint64_t)documents * 98 / 100 / list_length | 1);
}

static uint64_t codeword_of(uint32_t value, unsigned low_bits)
{
    uint32_t quotient = value >> low_bits;
    if (quotient >= ESCAPE)
        return pdx_codeword((uint64_t)value << ESCAPE, ESCAPE + WHOLE_BITS);
    return pdx_codeword((pdx_low_bits(value, low_bits) << 1 | 1) << quotient,
                        quotient + 1 + low_bits);
}

static void code(const pdx_encoder *encoder, uint32_t list_length, uint32_t previous,
                 const uint32_t *symbols, size_t count, uint64_t *codewords)
{
    (void)previous;
    unsigned low_bits = low_bits_for(encoder->documents, list_length);
    for (size_t i = 0; i < count; i++)
        codewords[i] = codeword_of(symbols[i] - 1, low_bits);
}

static void open_list(const pdx_decoder *decoder, uint32_t list_length, pdx_list_code *list_code)
{
    list_code->width = low_bits_for(decoder->documents, list_length);
}

PDX_INLINE pdx_symbol peek_symbol(const pdx_symbol_reader *in)
{
    unsigned low_bits = in->code.width;
    unsigned quotient = (unsigned)__builtin_ctzll(in->bits | 1U << ESCAPE);
    if (PDX_UNLIKELY(quotient == ESCAPE))
        return pdx_gap_symbol((uint32_t)(in->bits >> ESCAPE), ESCAPE + WHOLE_BITS);
    uint32_t low = (uint32_t)pdx_low_bits(in->bits >> (quotient + 1), low_bits);
    return pdx_gap_symbol(quotient << low_bits | low, quotient + 1 + low_bits);
}

const pdx_codec pdx_codec_rice = {
    .name = "rice",
    .unit_bits = 1,
    .code = code,
    .open_list = open_list,
    .walks = &codec_walks,
};
