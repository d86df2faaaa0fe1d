/* Turns symbols into bits, under any codec. */
#ifndef PDX_CODEC_DOCIDS_CODER_H
#define PDX_CODEC_DOCIDS_CODER_H

#include "codec/docids/entropy_model.h"
#include "codec/docids/settings.h"

typedef struct pdx_coder {
    pdx_codec codec;
    uint32_t documents;
    const pdx_grammar *grammar;       /* without rules for the baselines */
    const pdx_entropy_model *entropy; /* for PDX_CODEC_REPAIR */
    const uint32_t *rule_values;      /* for PDX_CODEC_REPAIR_FIXED, as is `width` */
    unsigned width;
} pdx_coder;

/* As pdx_entropy_code. */
void pdx_coder_code(const pdx_coder *coder, uint32_t list_length, uint32_t previous,
                    const uint32_t *symbols, size_t count, uint64_t *words);

static inline unsigned pdx_codeword_length(uint64_t word)
{
    return (unsigned)(word >> PDX_CODE_LENGTH_SHIFT);
}

static inline void pdx_codeword_put(pdx_bit_writer *out, uint64_t word)
{
    pdx_bits_put(out, pdx_low_bits(word, PDX_CODE_LENGTH_SHIFT), pdx_codeword_length(word));
}

/* What precedes a symbol in its list. */
typedef struct pdx_mark {
    uint32_t bit; /* in the chunk's stream */
    uint32_t sum; /* the least document that the symbol can hold */
    uint32_t ordinal;
} pdx_mark;

/* A chunk's symbols, coded one after another. Freeing a zeroed one is harmless. */
typedef struct pdx_coded_chunk {
    uint8_t *stream;
    pdx_mark *marks; /* one for each symbol; that of a zero tells where its list ends */
    uint32_t *ends;  /* the place of each zero */
} pdx_coded_chunk;

bool pdx_coded_chunk_create(pdx_coded_chunk *coded, uint32_t chunk_symbols, pdx_error *err);
void pdx_coded_chunk_free(pdx_coded_chunk *coded);
/* With `bare`, it gives only sums and ordinals: for a list that is to be a bitmap. */
void pdx_coder_code_chunk(const pdx_coder *coder, const pdx_chunk *chunk, bool bare,
                          pdx_coded_chunk *coded);

#endif
