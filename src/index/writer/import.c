/* Builds from CIFF or PISA files: recognises them, checks that they hold what the options ask for,
 * and feeds their lists to the sorter and their documents to the segment writer. */
#include "index/writer/import.h"

#include "base/memory.h"
#include "exchange/exchange.h"

enum { READ_POSTINGS = 1024, READS_PER_PROGRESS = 1 << 12 };

bool pdx_import_format_of(const pdx_reader_options *input, uint32_t pack, pdx_input_format *format,
                          pdx_error *err)
{
    const char *path = input->inputs[0];
    bool given = input->format == PDX_FORMAT_CIFF || input->format == PDX_FORMAT_PISA;
    *format = given ? input->format : PDX_FORMAT_AUTO;
    if (input->format == PDX_FORMAT_AUTO && !pdx_exchange_detect(path, format, err))
        return false;
    if (*format == PDX_FORMAT_AUTO)
        return pdx_inputs_check(input->inputs, input->input_count, err);
    if (input->input_count > 1)
        return pdx_fail(err, PDX_ERR_USAGE,
                        "%s holds lists and must be the only input; build the others apart and "
                        "merge",
                        path);
    return (input->shards <= 1 && pack <= 1) ||
           pdx_fail(err, PDX_ERR_USAGE, "%s holds lists, which --shard and --pack cannot divide",
                    path);
}

static bool check_index_options(const pdx_transaction *txn, const char *path, pdx_import_info info,
                                pdx_error *err)
{
    uint64_t wanted = txn->manifest.settings.index_options;
    if (txn->manifest.settings.impacts && info.index_options == PDX_INDEX_DOCS)
        return pdx_fail(err, PDX_ERR_USAGE, "%s has no frequencies for --impacts to take", path);
    if (wanted > info.index_options)
        return pdx_fail(err, PDX_ERR_USAGE, "%s has no %s", path,
                        wanted == PDX_INDEX_POSITIONS ? "positions for --positions"
                                                      : "frequencies for --freqs");
    if (info.documents == 0)
        return pdx_fail(err, PDX_ERR_INPUT, "%s holds no document", path);
    if (info.documents > PDX_MAX_SEGMENT_DOCUMENTS)
        return pdx_fail(err, PDX_ERR_LIMIT, "%s: too many documents (the limit is %u)", path,
                        PDX_MAX_SEGMENT_DOCUMENTS);
    if (wanted < info.index_options)
        pdx_notice(&txn->resources.observer,
                   "%s: its frequencies are left out; --freqs keeps them, and --impacts ranks "
                   "by them as weights",
                   path);
    return true;
}

static bool sort_lists(pdx_import *import, pdx_sorter *sorter, const pdx_observer *observer,
                       pdx_error *err)
{
    uint32_t docs[READ_POSTINGS];
    uint32_t freqs[READ_POSTINGS];
    pdx_postings *postings = pdx_import_postings(import);
    pdx_bytes term = {0};
    size_t count = 0;
    for (uint64_t reads = 0;; reads++) {
        if (count == 0 && !postings->next_term(postings, &term, err))
            return false;
        if (term.data == NULL)
            return pdx_sorter_seal(sorter, err);
        pdx_import_info info = pdx_import_describe(import);
        if (!postings->read(postings, docs, freqs, READ_POSTINGS, &count, err) ||
            !pdx_sorter_add(sorter, term, docs, freqs, count, err) ||
            (reads % READS_PER_PROGRESS == 0 &&
             !pdx_progress(observer, "import", info.done_bytes, info.total_bytes, err)))
            return false;
    }
}

static bool copy_documents(pdx_import *import, pdx_segment_writer *writer, pdx_error *err)
{
    for (uint32_t left = pdx_import_describe(import).documents; left > 0; left--) {
        pdx_bytes id;
        uint32_t length = 0;
        if (!pdx_import_document(import, &id, &length, err) ||
            !pdx_segment_writer_document(writer, id, length, err))
            return false;
    }
    return true;
}

pdx_sorter *pdx_import_lists(pdx_transaction *txn, const char *path, pdx_input_format format,
                             pdx_segment_writer *writer, pdx_error *err)
{
    const pdx_resources *resources = &txn->resources;
    pdx_segment_budget budget = pdx_budget_segment(resources->memory_bytes);
    pdx_import_options reading = {path,
                                  format,
                                  pdx_token_shorten,
                                  budget.import_reader_bytes,
                                  &resources->observer,
                                  txn->manifest.settings.impacts != 0};
    pdx_sorter_options sorting = {(pdx_index_options)txn->manifest.settings.index_options,
                                  budget.import_sorter_bytes, resources->threads, &txn->temp,
                                  .observer = &resources->observer};
    pdx_sorter *sorter = NULL;
    pdx_import *import = pdx_import_open(&reading, err);
    if (import == NULL)
        return NULL;
    if (check_index_options(txn, strcmp(path, "-") == 0 ? "stdin" : path,
                            pdx_import_describe(import), err))
        sorter = pdx_sorter_create(&sorting, err);
    if (sorter != NULL && !(sort_lists(import, sorter, &resources->observer, err) &&
                            copy_documents(import, writer, err))) {
        pdx_sorter_free(sorter);
        sorter = NULL;
    }
    txn->manifest.settings.verbatim = 1;
    /* Imported weights are stored as they are. A scale only tells what they stand for. */
    if (reading.impacts && txn->manifest.settings.impact_scale == 0)
        txn->manifest.settings.impact_scale = 1;
    txn->counts.added = pdx_import_describe(import).documents;
    txn->counts.input.done_bytes = pdx_import_describe(import).done_bytes;
    pdx_import_close(import);
    return sorter;
}
