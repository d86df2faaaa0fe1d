/* Builds one segment in three steps. Parsing, or an import, hands the documents to the segment
 * writer and the postings to the sorter. The sorter's merged runs then go to the writer, which
 * compresses them. */
#include "index/writer/build.h"

#include "base/memory.h"
#include "index/writer/import.h"
#include "index/writer/ingest/ingest.h"
#include "index/writer/segment_writer.h"

static pdx_sorter *parse(pdx_transaction *txn, const pdx_reader_options *input, uint32_t pack,
                         pdx_segment_writer *writer, pdx_text_writer *text, pdx_error *err)
{
    pdx_index_settings *settings = &txn->manifest.settings;
    const char *skipped[] = {txn->path, pdx_directory_path(txn->dir)};
    pdx_ingest_counts counts;
    pdx_ingest_options options = {
        .input = *input,
        .analyzer = txn->manifest.analyzer,
        .index_options = (pdx_index_options)settings->index_options,
        .fields = &txn->manifest.fields,
        .text = text,
        .pack = pack,
        .threads = txn->resources.threads,
        .memory_bytes = pdx_budget_segment(txn->resources.memory_bytes).parse_bytes,
        .temp_dir = &txn->temp,
        .observer = &txn->resources.observer,
        .on_document = pdx_segment_writer_add,
        .context = writer,
    };
    options.input.skipped_paths = skipped;
    options.input.skipped_path_count = PDX_COUNT_OF(skipped);
    options.input.stored_fields = pdx_field_list(&txn->manifest.stored_fields);
    options.input.vectors = settings->impacts != 0;
    options.input.impact_scale = settings->impact_scale;
    pdx_sorter *sorter = pdx_ingest(&options, &counts, err);
    if (sorter != NULL && settings->impacts)
        settings->impact_scale = counts.input.impact_scale;
    txn->counts.input = counts.input;
    txn->counts.added = counts.documents;
    return sorter;
}

/* The text is compressed as soon as parsing has given its memory back. */
static pdx_sorter *parse_and_store(pdx_transaction *txn, const pdx_reader_options *input,
                                   uint32_t pack, pdx_segment_writer *writer, pdx_error *err)
{
    pdx_text_writer *text = NULL;
    if (txn->manifest.settings.store && (text = pdx_text_writer_create(&txn->temp, err)) == NULL)
        return NULL;
    pdx_sorter *sorter = parse(txn, input, pack, writer, text, err);
    if (sorter != NULL && text != NULL && txn->counts.added > 0 &&
        !pdx_segment_writer_text(writer, text, err)) {
        pdx_sorter_free(sorter);
        sorter = NULL;
    }
    pdx_text_writer_free(text);
    return sorter;
}

static bool check_import(const pdx_transaction *txn, const char *path, pdx_error *err)
{
    const pdx_manifest *manifest = &txn->manifest;
    return (!manifest->settings.store && manifest->fields.count == 0) ||
           pdx_fail(err, PDX_ERR_USAGE,
                    "%s holds lists and no text, so it cannot go into an index with %s", path,
                    manifest->settings.store ? "--store" : "--fields");
}

static bool take_lists(pdx_transaction *txn, pdx_sorter *sorter, pdx_segment_writer *writer,
                       const char *origin, pdx_error *err)
{
    size_t memory_bytes = pdx_budget_segment(txn->resources.memory_bytes).run_merge_bytes;
    pdx_postings *postings = pdx_sorter_merge(sorter, memory_bytes, err);
    pdx_sorter_counts counts = pdx_sorter_count(sorter);
    txn->counts.runs = counts.runs;
    txn->counts.merge_passes = counts.merge_passes;
    return postings != NULL && pdx_segment_writer_lists(writer, postings, origin, err);
}

bool pdx_build_segment(pdx_transaction *txn, const pdx_reader_options *input, uint32_t pack,
                       bool *distinct, pdx_error *err)
{
    pdx_input_format foreign = PDX_FORMAT_AUTO;
    pdx_segment_writer *writer = NULL;
    if (pdx_import_format_of(input, pack, &foreign, err) &&
        (foreign == PDX_FORMAT_AUTO || check_import(txn, input->inputs[0], err)))
        writer = pdx_segment_writer_create(txn, input->adding, err);
    if (writer == NULL)
        return false;
    pdx_sorter *sorter = foreign == PDX_FORMAT_AUTO
                             ? parse_and_store(txn, input, pack, writer, err)
                             : pdx_import_lists(txn, input->inputs[0], foreign, writer, err);
    bool empty = txn->counts.added == 0;
    *distinct = pdx_segment_writer_distinct(writer);
    bool ok = sorter != NULL && (empty || take_lists(txn, sorter, writer, input->inputs[0], err));
    pdx_sorter_free(sorter);
    pdx_segment_record record;
    size_t end = txn->manifest.segment_count;
    ok = ok && (empty || (pdx_segment_writer_finish(writer, &record, err) &&
                          pdx_transaction_splice(txn, end, end, &record, err)));
    pdx_segment_writer_free(writer);
    return ok;
}
