#include "codec/layout/list_writer.h"

#include "base/budget.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "codec/docids/entropy_fit.h"
#include "codec/docids/forest.h"
#include "codec/layout/page_builder.h"
#include "repair/chunker.h"

/* What a pass touches for each chunk in flight. */
#define SLOT_BYTES (5 * PDX_MIB / 4)

struct pdx_list_writer {
    pdx_list_writer_options options;
    pdx_sequence sequence;
    pdx_chunker chunker;
    pdx_worker_pool pool;
    pdx_training training;
    pdx_entropy_model entropy;
    uint32_t *rule_values;
    pdx_buffer model;
    pdx_coder coder;
    pdx_coded_chunk *coded; /* one for each slot */
    pdx_page_builder builder;
};

pdx_list_writer *pdx_list_writer_create(const pdx_list_writer_options *options, pdx_error *err)
{
    pdx_list_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer == NULL)
        return NULL;
    writer->options = *options;
    writer->sequence = (pdx_sequence){
        .temp_dir = options->temp_dir,
        .chunk_symbols = options->chunk_symbols == 0
                             ? PDX_CHUNK_SYMBOLS
                             : PDX_MAX(options->chunk_symbols, PDX_LEAST_CHUNK_SYMBOLS),
        .longest_list = pdx_longest_coded_list(&options->settings, options->documents)};
    size_t slots = PDX_MAX(pdx_budget_encode(options->memory_bytes).chunks_bytes / SLOT_BYTES, 3);
    writer->pool =
        (pdx_worker_pool){(unsigned)PDX_CLAMP(options->threads, 1, slots - 1), options->observer};
    if (pdx_chunker_open(&writer->chunker, &writer->sequence,
                         options->settings.codec == PDX_CODEC_REPAIR, err))
        return writer;
    pdx_list_writer_free(writer);
    return NULL;
}

void pdx_list_writer_free(pdx_list_writer *writer)
{
    if (writer == NULL)
        return;
    for (unsigned slot = 0; writer->coded != NULL && slot < pdx_worker_pool_slots(&writer->pool);
         slot++)
        pdx_coded_chunk_free(&writer->coded[slot]);
    pdx_free(writer->coded);
    pdx_page_builder_close(&writer->builder);
    pdx_buffer_free(&writer->model);
    pdx_free(writer->rule_values);
    pdx_entropy_model_free(&writer->entropy);
    pdx_training_free(&writer->training);
    pdx_chunker_close(&writer->chunker);
    pdx_sequence_close(&writer->sequence);
    pdx_free(writer);
}

bool pdx_list_writer_add(pdx_list_writer *writer, const uint32_t *docs, size_t count,
                         pdx_error *err)
{
    return pdx_chunker_add(&writer->chunker, docs, count, err);
}

bool pdx_list_writer_end_list(pdx_list_writer *writer, pdx_error *err)
{
    return pdx_chunker_end_list(&writer->chunker, err);
}

static bool make_coder(pdx_list_writer *writer, pdx_error *err)
{
    const pdx_training *training = &writer->training;
    uint32_t documents = writer->options.documents;
    pdx_coder *coder = &writer->coder;
    *coder = (pdx_coder){writer->options.settings.codec, documents, &training->grammar,
                         .entropy = &writer->entropy};
    if (coder->codec == PDX_CODEC_REPAIR)
        return pdx_entropy_fit(&writer->entropy, &writer->sequence, training, documents,
                               &writer->pool, err) &&
               pdx_entropy_model_store(&writer->entropy, &writer->model, err);
    if (coder->codec != PDX_CODEC_REPAIR_FIXED)
        return true;
    coder->rule_values = writer->rule_values =
        pdx_alloc_array(training->cut, sizeof(uint32_t), err);
    return writer->rule_values != NULL &&
           pdx_forest_store(&training->grammar, training->cut, documents, writer->rule_values,
                            &coder->width, &writer->model, err);
}

static void code_chunk(void *context, pdx_chunk_job *job)
{
    const pdx_list_writer *writer = context;
    if (writer->coder.codec == PDX_CODEC_REPAIR_FIXED)
        pdx_chunk_unroll(&job->chunk, &writer->training.grammar, writer->training.cut);
    pdx_coder_code_chunk(&writer->coder, &job->chunk,
                         pdx_sequence_sets_aside(&writer->sequence, &job->chunk),
                         &writer->coded[job->slot]);
}

static bool page_chunk(void *context, pdx_chunk_job *job, pdx_error *err)
{
    pdx_list_writer *writer = context;
    return pdx_page_builder_add(&writer->builder, &job->chunk, &writer->coded[job->slot], err);
}

static bool encode(pdx_list_writer *writer, pdx_error *err)
{
    unsigned slots = pdx_worker_pool_slots(&writer->pool);
    pdx_pass pass = {writer->pool, "encode", writer, code_chunk, page_chunk, .consume = true};
    writer->coded = pdx_alloc_array(slots, sizeof *writer->coded, err);
    bool ok = writer->coded != NULL;
    for (unsigned slot = 0; ok && slot < slots; slot++)
        ok = pdx_coded_chunk_create(&writer->coded[slot], writer->sequence.chunk_symbols, err);
    ok = ok && pdx_sequence_pass(&writer->sequence, &pass, err);
    pdx_sequence_close(&writer->sequence);
    return ok && pdx_block_allocator_finish(&writer->builder.allocator, err);
}

static void describe_grammar(const pdx_training *training, pdx_list_summary *summary)
{
    summary->rules = training->cut;
    summary->max_rule_height = pdx_grammar_height(&training->grammar, training->cut);
    summary->rules_before_cut = training->grammar.rules;
    summary->max_rule_height_before_cut =
        pdx_grammar_height(&training->grammar, training->grammar.rules);
    summary->rounds = training->rounds_run;
}

bool pdx_list_writer_finish(pdx_list_writer *writer, struct pdx_block_writer *out,
                            pdx_list_placed_fn *placed, void *context, pdx_list_summary *summary,
                            pdx_error *err)
{
    const pdx_list_writer_options *options = &writer->options;
    pdx_extent model;
    pdx_extent directory;
    *summary = (pdx_list_summary){.first_block = pdx_block_writer_count(out)};
    writer->builder = (pdx_page_builder){&writer->coder, options->settings,
                                         placed,         context,
                                         summary,        .never_inline = options->never_inline};
    if (!pdx_chunker_finish(&writer->chunker, err))
        return false;
    pdx_chunker_close(&writer->chunker);
    if (!pdx_train(&writer->training, &writer->sequence, options, &writer->pool, err) ||
        !make_coder(writer, err) ||
        !pdx_page_builder_open(&writer->builder, out, options->temp_dir, err) ||
        !encode(writer, err) ||
        !pdx_block_writer_extent(out, writer->model.data, writer->model.size, &model, err) ||
        !pdx_block_writer_spool(out, &writer->builder.allocator.directory, &directory, err))
        return false;
    summary->list_blocks = model.first_block - summary->first_block;
    summary->model_bytes = model.size_bytes;
    summary->directory_bytes = directory.size_bytes;
    summary->total_blocks = pdx_block_writer_count(out) - summary->first_block;
    describe_grammar(&writer->training, summary);
    return true;
}
