/* Writes a segment's lists: collects them as chunks of gaps, trains the codec on them, and then
 * codes the chunks in parallel and lays them out in order. The result is three parts, each of
 * which starts a block:
 *
 *   +--------------------------+-------------------+----------------------------------+
 *   | list blocks, with pages  | the codec's model | directory: an entry for a block  |
 *   +--------------------------+-------------------+----------------------------------+ */
#include "codec/layout/list_writer.h"

#include "base/budget.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "codec/layout/page_builder.h"
#include "repair/chunker.h"

/* What a pass touches for each chunk in flight. */
#define SLOT_BYTES (5 * PDX_MIB / 4)

struct pdx_list_writer {
    pdx_list_writer_options options;
    pdx_sequence sequence;    /* the lists so far, as chunks of gaps on disk */
    pdx_chunker chunker;      /* appends to the sequence */
    pdx_worker_pool pool;     /* as many threads as the memory allows */
    pdx_encoder encoder;      /* the codec, once it is trained */
    pdx_coded_chunk *coded;   /* one for each slot of the pool */
    pdx_page_builder builder; /* takes the coded chunks in order */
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
                         pdx_codec_of(options->settings.codec)->collapses_runs, err))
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
    pdx_encoder_free(&writer->encoder);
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

static bool train(pdx_list_writer *writer, pdx_error *err)
{
    const pdx_list_writer_options *options = &writer->options;
    pdx_training_options training = {
        .documents = options->documents,
        .memory_bytes = options->memory_bytes,
        .pool = writer->pool,
        .pairs_per_round = options->pairs_per_round,
        .rules_given = options->rules_given,
        .rules = options->rules,
        .provisional = options->provisional,
        .scanned = options->scanned,
        .table_pairs = options->table_pairs,
        .sample_symbols = options->sample_symbols,
    };
    return pdx_encoder_train(&writer->encoder, pdx_codec_of(options->settings.codec),
                             &writer->sequence, &training, err);
}

static void code_chunk(void *context, pdx_chunk_job *job)
{
    const pdx_list_writer *writer = context;
    if (writer->encoder.codec->prepare_chunk != NULL)
        writer->encoder.codec->prepare_chunk(&writer->encoder, &job->chunk);
    pdx_code_chunk(&writer->encoder, &job->chunk,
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
    return ok && pdx_block_allocator_finish(&writer->builder.pages.allocator, err);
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
    writer->builder = (pdx_page_builder){&writer->encoder, options->settings,
                                         placed,           context,
                                         summary,          .never_inline = options->never_inline};
    if (!pdx_chunker_finish(&writer->chunker, err))
        return false;
    pdx_chunker_close(&writer->chunker);
    if (!train(writer, err) ||
        !pdx_page_builder_open(&writer->builder, out, options->temp_dir, err) ||
        !encode(writer, err) ||
        !pdx_block_writer_extent(out, writer->encoder.stored_model.data,
                                 writer->encoder.stored_model.size, &model, err) ||
        !pdx_block_writer_spool(out, &writer->builder.pages.allocator.directory, &directory, err))
        return false;
    summary->list_blocks = model.first_block - summary->first_block;
    summary->model_bytes = model.size_bytes;
    summary->directory_bytes = directory.size_bytes;
    summary->total_blocks = pdx_block_writer_count(out) - summary->first_block;
    describe_grammar(&writer->encoder.training, summary);
    return true;
}
