#include "codec/docids/coder.h"

#include "base/memory.h"
#include "codec/docids/gap_codes.h"

enum { BATCH = 256 };

static uint64_t word_of(uint64_t bits, unsigned length)
{
    return bits | (uint64_t)length << PDX_CODE_LENGTH_SHIFT;
}

static uint64_t vbyte_word(uint32_t value)
{
    uint8_t bytes[PDX_VARINT_MAX_BYTES] = {0};
    unsigned size = (unsigned)(pdx_varint_put(bytes, value) - bytes);
    return word_of(pdx_load64(bytes), 8 * size);
}

static uint64_t rice_word(uint32_t value, unsigned low_bits)
{
    uint32_t quotient = value >> low_bits;
    if (quotient >= PDX_RICE_ESCAPE)
        return word_of((uint64_t)value << PDX_RICE_ESCAPE, PDX_RICE_ESCAPE + PDX_RICE_WHOLE_BITS);
    return word_of((pdx_low_bits(value, low_bits) << 1 | 1) << quotient, quotient + 1 + low_bits);
}

void pdx_coder_code(const pdx_coder *coder, uint32_t list_length, uint32_t previous,
                    const uint32_t *symbols, size_t count, uint64_t *words)
{
    switch (coder->codec) {
    case PDX_CODEC_REPAIR:
        pdx_entropy_code(coder->entropy, list_length, previous, symbols, count, words);
        break;
    case PDX_CODEC_REPAIR_FIXED:
        for (size_t i = 0; i < count; i++)
            words[i] = word_of(symbols[i] < PDX_RULE ? symbols[i]
                                                     : coder->rule_values[symbols[i] - PDX_RULE],
                               coder->width);
        break;
    case PDX_CODEC_VBYTE:
        for (size_t i = 0; i < count; i++)
            words[i] = vbyte_word(symbols[i] - 1);
        break;
    case PDX_CODEC_RICE: {
        unsigned low_bits = pdx_rice_bits(coder->documents, list_length);
        for (size_t i = 0; i < count; i++)
            words[i] = rice_word(symbols[i] - 1, low_bits);
        break;
    }
    }
}

bool pdx_coded_chunk_create(pdx_coded_chunk *coded, uint32_t chunk_symbols, pdx_error *err)
{
    *coded = (pdx_coded_chunk){
        pdx_alloc((size_t)chunk_symbols * PDX_BITS_MAX_FIELD / 8 + PDX_BITS_SLACK, err),
        pdx_alloc_array(chunk_symbols, sizeof(pdx_mark), err),
        pdx_alloc_array(chunk_symbols / 2, sizeof(uint32_t), err)};
    return coded->stream != NULL && coded->marks != NULL && coded->ends != NULL;
}

void pdx_coded_chunk_free(pdx_coded_chunk *coded)
{
    pdx_free(coded->stream);
    pdx_free(coded->marks);
    pdx_free(coded->ends);
    *coded = (pdx_coded_chunk){0};
}

/* Writes the words, and the mark after each. */
static void mark_words(const pdx_expansion *expansions, const uint32_t *symbols,
                       const uint64_t *words, size_t count, pdx_mark *marks, pdx_bit_writer *stream)
{
    pdx_bit_writer out = *stream;
    pdx_mark mark = marks[0];
    for (size_t i = 0; i < count; i++) {
        pdx_expansion expansion = pdx_expansion_of(expansions, symbols[i]);
        pdx_codeword_put(&out, words[i]);
        mark.bit += pdx_codeword_length(words[i]);
        mark.sum += expansion.sum;
        mark.ordinal += expansion.length;
        marks[i + 1] = mark;
    }
    *stream = out;
}

void pdx_coder_code_chunk(const pdx_coder *coder, const pdx_chunk *chunk, bool bare,
                          pdx_coded_chunk *coded)
{
    pdx_bit_writer out = pdx_bits_writer(coded->stream);
    uint64_t words[BATCH] = {0};
    const uint32_t *symbols = chunk->symbols;
    uint32_t at = 0;
    for (uint32_t list = 0; list < chunk->head.lists; list++) {
        uint32_t previous = chunk->head.sum_before == 0 ? PDX_AT_START : PDX_AT_SAMPLE;
        coded->marks[at] = (pdx_mark){(uint32_t)pdx_bits_written(&out), chunk->head.sum_before,
                                      chunk->head.length_before};
        while (symbols[at] != 0) {
            uint32_t count = 1;
            while (count < BATCH && symbols[at + count] != 0)
                count++;
            if (!bare)
                pdx_coder_code(coder, chunk->lengths[list], previous, symbols + at, count, words);
            mark_words(coder->grammar->expansions, symbols + at, words, count, coded->marks + at,
                       &out);
            at += count;
            previous = symbols[at - 1];
        }
        coded->ends[list] = at++;
    }
}
