/* Looks codecs up by number, and supplies what a codec without a model leaves out. */
#include "codec/docids/codec.h"

#include "base/assert.h"

#define ADDRESS(NAME, name) &pdx_codec_##name,
static const pdx_codec *const codecs[] = {PDX_CODEC_TABLE(ADDRESS)};

const pdx_codec *pdx_codec_of(uint64_t number)
{
    PDX_ASSERT(number < PDX_CODEC_COUNT);
    return codecs[number];
}

bool pdx_encoder_train(pdx_encoder *encoder, const pdx_codec *codec, pdx_sequence *sequence,
                       const pdx_training_options *options, pdx_error *err)
{
    *encoder = (pdx_encoder){codec, options->documents, .unit_bits = codec->unit_bits};
    if (codec->train != NULL && !codec->train(encoder, sequence, options, err))
        return false;
    PDX_ASSERT(encoder->unit_bits > 0);
    return codec->has_grammar || pdx_grammar_create(&encoder->training.grammar, 0, err);
}

void pdx_encoder_free(pdx_encoder *encoder)
{
    if (encoder->model != NULL)
        encoder->codec->free_encoder_model(encoder->model);
    pdx_buffer_free(&encoder->stored_model);
    pdx_training_free(&encoder->training);
    *encoder = (pdx_encoder){0};
}

pdx_decoder pdx_decoder_of(const pdx_codec *codec, uint32_t documents, bool ordinals)
{
    return (pdx_decoder){codec, documents, ordinals, codec->unit_bits,
                         .walks =
                             pdx_cpu_has_avx2() ? &codec->walks->fast : &codec->walks->portable};
}

void pdx_decoder_free(pdx_decoder *decoder)
{
    if (decoder->model != NULL)
        decoder->codec->free_decoder_model(decoder->model);
    *decoder = (pdx_decoder){0};
}
