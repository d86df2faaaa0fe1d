/* The `repair` codec, the default: Re-Pair symbols under Huffman codes. This file joins its parts,
 * which lie in entropy/.
 *
 *   categories.h         how a symbol splits into a Huffman-coded category and raw bits
 *   entropy_training.h   learning the grammar, cutting it, and counting the categories
 *   entropy_model.h      the writer's codes, and the stored model
 *   entropy_tables.h     the reader's look-up tables */
#define PDX_WALK_HAS_RULES

#include "base/memory.h"
#include "codec/docids/codec.h"
#include "codec/docids/descend.h"
#include "codec/docids/entropy/entropy_tables.h"
#include "codec/docids/entropy/entropy_training.h"
#include "codec/docids/walk.h"

static bool train(pdx_encoder *encoder, pdx_sequence *sequence, const pdx_training_options *options,
                  pdx_error *err)
{
    pdx_entropy_model *model = encoder->model = pdx_alloc(sizeof *model, err);
    return model != NULL && pdx_entropy_train(&encoder->training, sequence, options, err) &&
           pdx_entropy_fit(model, sequence, &encoder->training, options->documents, &options->pool,
                           err) &&
           pdx_entropy_model_store(model, &encoder->stored_model, err);
}

static void code(const pdx_encoder *encoder, uint32_t list_length, uint32_t previous,
                 const uint32_t *symbols, size_t count, uint64_t *codewords)
{
    pdx_entropy_code(encoder->model, list_length, previous, symbols, count, codewords);
}

static void free_encoder_model(void *model)
{
    pdx_entropy_model_free(model);
    pdx_free(model);
}

static bool load(pdx_decoder *decoder, uint8_t *stored, size_t size_bytes, pdx_error *err)
{
    pdx_entropy_tables *tables = decoder->model = pdx_alloc(sizeof *tables, err);
    bool ok = tables != NULL &&
              pdx_entropy_tables_load(tables, stored, size_bytes, decoder->documents, err);
    pdx_free(stored);
    if (ok)
        decoder->model_bytes = sizeof *tables + pdx_entropy_tables_bytes(tables);
    return ok;
}

static void free_decoder_model(void *model)
{
    pdx_entropy_tables_free(model);
    pdx_free(model);
}

static void open_list(const pdx_decoder *decoder, uint32_t list_length, pdx_list_code *list_code)
{
    const pdx_entropy_tables *tables = decoder->model;
    size_t list_class = pdx_list_class(decoder->documents, list_length);
    *list_code = (pdx_list_code){
        .model = tables,
        .tables = tables->entries + list_class * PDX_CONTEXTS * PDX_TABLE_ENTRIES,
        .expansions = tables->grammar.expansions,
        .start_context = PDX_CONTEXT_START,
        .sample_context = PDX_CONTEXT_SAMPLE,
    };
}

/* One table look-up, and no branch between gaps and rules: a gap takes expansion 0, whose sum is 0,
 * and adds itself to that. */
PDX_INLINE pdx_symbol peek_symbol(const pdx_symbol_reader *in)
{
    const pdx_entropy_tables *model = in->code.model;
    const pdx_entry *tables = in->code.tables;
    const pdx_entry *entry = pdx_entry_find(tables + in->context * PDX_TABLE_ENTRIES,
                                            &model->long_codes, in->early_bits, in->bits);
    uint32_t value = pdx_entry_value(entry, in->bits);
    uint32_t rule = (uint32_t)((int32_t)value & entry->if_rule);
    pdx_expansion expansion = in->code.expansions[rule];
    expansion.sum += value ^ rule;
    return (pdx_symbol){expansion, rule + (PDX_RULE - 1), entry->total_bits, entry->context};
}

PDX_INLINE bool expand_rule(const pdx_list_code *list_code, uint32_t rule, uint64_t start,
                            pdx_sink *sink, pdx_sink_kind kind)
{
    const pdx_entropy_tables *model = list_code->model;
    return pdx_descend_grammar(&model->grammar, rule, start, sink, kind);
}

const pdx_codec pdx_codec_repair = {
    .name = "repair",
    .has_grammar = true,
    .collapses_runs = true,
    .yields_to_rice = true,
    .unit_bits = 1,
    .train = train,
    .code = code,
    .free_encoder_model = free_encoder_model,
    .load = load,
    .free_decoder_model = free_decoder_model,
    .open_list = open_list,
    .walks = &codec_walks,
};
