/* Codes a chunk: asks the codec for a batch of codewords at a time, and joins them into one
 * stream. */
#include "codec/layout/coded_chunk.h"

#include "base/memory.h"

enum { BATCH = 256 };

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

/* Writes the codewords, and the mark after each. */
static void put_codewords(const pdx_expansion *expansions, const uint32_t *symbols,
                          const uint64_t *codewords, size_t count, pdx_mark *marks,
                          pdx_bit_writer *stream)
{
    pdx_bit_writer out = *stream;
    pdx_mark mark = marks[0];
    for (size_t i = 0; i < count; i++) {
        pdx_expansion expansion = pdx_expansion_of(expansions, symbols[i]);
        pdx_codeword_put(&out, codewords[i]);
        mark.bit += pdx_codeword_length(codewords[i]);
        mark.sum += expansion.sum;
        mark.ordinal += expansion.length;
        marks[i + 1] = mark;
    }
    *stream = out;
}

void pdx_code_chunk(const pdx_encoder *encoder, const pdx_chunk *chunk, bool bare,
                    pdx_coded_chunk *coded)
{
    pdx_bit_writer out = pdx_bits_writer(coded->stream);
    uint64_t codewords[BATCH] = {0};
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
                encoder->codec->code(encoder, chunk->lengths[list], previous, symbols + at, count,
                                     codewords);
            put_codewords(encoder->training.grammar.expansions, symbols + at, codewords, count,
                          coded->marks + at, &out);
            at += count;
            previous = symbols[at - 1];
        }
        coded->ends[list] = at++;
    }
}
