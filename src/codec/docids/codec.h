/* The interface of a docid codec: the one thing that the list writer and the cursors know of it.
 *
 * A list is a sequence of gaps. A codec sees it as *symbols*, each a gap or, if the codec has a
 * grammar, a rule that stands for several gaps (repair/grammar.h). It turns a symbol into a
 * codeword and back. Everything else is shared: pages, samples, bitmaps, blocks and searching.
 *
 *   writing   train, once a segment  ->  code, once for up to 256 symbols
 *   reading   load, once a segment   ->  open_list, once a list  ->  a walk, once a skip block
 *
 * No call is made for a single posting: walk.h compiles a codec's decoder into its loops.
 *
 * To add a codec, write codec_NAME.c (codec_vbyte.c is the smallest) and give it a line in
 * codec_table.h. */
#ifndef PDX_CODEC_DOCIDS_CODEC_H
#define PDX_CODEC_DOCIDS_CODEC_H

#include "codec/docids/codec_table.h"
#include "codec/docids/codeword.h"
#include "codec/docids/settings.h"
#include "codec/docids/skip_block.h"
#include "codec/docids/training.h"

typedef struct pdx_codec pdx_codec;

/* What a codec has learned of one segment, for writing it. Freeing a zeroed one is harmless. */
typedef struct pdx_encoder {
    const pdx_codec *codec;
    uint32_t documents;      /* the number of documents in the segment */
    unsigned unit_bits;      /* as in pdx_codec; `train` may change it */
    pdx_training training;   /* the grammar that the symbols refer to, which may have no rules */
    pdx_buffer stored_model; /* the bytes that `train` wants stored, and `load` gets back */
    void *model;             /* whatever else `train` leaves for `code` */
} pdx_encoder;

/* The same for reading. Threads share it. Freeing a zeroed one is harmless. */
typedef struct pdx_decoder {
    const pdx_codec *codec;
    uint32_t documents;        /* the number of documents in the segment */
    bool ordinals;             /* walks must count the postings that they skip */
    unsigned unit_bits;        /* as in pdx_codec; `load` may change it */
    void *model;               /* what `load` made of the stored bytes */
    size_t model_bytes;        /* the memory that the model takes */
    const pdx_walk_set *walks; /* for this processor */
} pdx_decoder;

/* A codec without a model needs only `name`, `unit_bits`, `code` and `walks`. */
struct pdx_codec {
    const char *name;    /* as `--codec` and `stats` spell it */
    bool has_grammar;    /* a symbol may stand for several gaps */
    bool collapses_runs; /* runs of the gap 1 reach `train` as the rules of pdx_grammar_add_runs */
    bool yields_to_rice; /* a skip block may be a Rice block instead; `unit_bits` is then 1 */
    unsigned unit_bits;  /* every codeword is a multiple of this many bits */

    /* Learns from all the lists and fills in the encoder. It may rewrite the sequence. */
    bool (*train)(pdx_encoder *encoder, pdx_sequence *sequence, const pdx_training_options *options,
                  pdx_error *err);
    /* Rewrites a chunk just before it is coded, which can spare `train` a pass. */
    void (*prepare_chunk)(const pdx_encoder *encoder, pdx_chunk *chunk);
    /* Gives the codewords of consecutive symbols of a list of `list_length` postings. `previous`
     * is the symbol before them, PDX_AT_START or PDX_AT_SAMPLE. A codeword may depend on the symbol
     * before its own, but on none earlier. Several threads call this at once. */
    void (*code)(const pdx_encoder *encoder, uint32_t list_length, uint32_t previous,
                 const uint32_t *symbols, size_t count, uint64_t *codewords);
    /* Frees the model of `train`, even one that a failure left half made. */
    void (*free_encoder_model)(void *model);

    /* Makes the decoder's model from untrusted bytes, which PDX_BITS_SLACK more follow. It takes
     * over `stored`, even on failure. Malformed bytes give false without an error. */
    bool (*load)(pdx_decoder *decoder, uint8_t *stored, size_t size_bytes, pdx_error *err);
    /* Frees the model of `load`, even one that a failure left half made. */
    void (*free_decoder_model)(void *model);
    /* Sets what the walks need for a list of `list_length` postings. */
    void (*open_list)(const pdx_decoder *decoder, uint32_t list_length, pdx_list_code *code);
    const pdx_walks *walks; /* the `codec_walks` that including walk.h defines */
};

/* Whether a list that lies in pages may have Rice blocks. Format version 1 has none. The paper's
 * samplings and bitmap policies keep to the paper's kinds of skip block. */
static inline bool pdx_has_rice_blocks(const pdx_codec *codec, const pdx_list_settings *settings,
                                       uint32_t length)
{
    return codec->yields_to_rice && settings->sampling == PDX_SAMPLING_AUTO &&
           settings->bitmaps == PDX_BITMAPS_AUTO && length >= 2 * PDX_RICE_POSTINGS;
}

#define PDX_CODEC_DECLARATION(NAME, name) extern const pdx_codec pdx_codec_##name;
PDX_CODEC_TABLE(PDX_CODEC_DECLARATION)

/* For a number below PDX_CODEC_COUNT. */
const pdx_codec *pdx_codec_of(uint64_t number);

/* The caller frees the encoder, even on failure. */
bool pdx_encoder_train(pdx_encoder *encoder, const pdx_codec *codec, pdx_sequence *sequence,
                       const pdx_training_options *options, pdx_error *err);
void pdx_encoder_free(pdx_encoder *encoder);

/* A decoder without a model. If the codec has a `load`, the caller calls that next. */
pdx_decoder pdx_decoder_of(const pdx_codec *codec, uint32_t documents, bool ordinals);
void pdx_decoder_free(pdx_decoder *decoder);

#endif
