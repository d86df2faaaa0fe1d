/* Reordering starts from a finished segment in the given order, and writes a second one:
 *
 *     segment -> forward index -> bisection -> new order -> names, lengths, lists -> segment
 *
 * The first is a compact copy of the postings that can be read several times. It is also the exact
 * measure of the given order, so the smaller of the two is kept and an index never grows. */
#include "index/writer/reorder.h"

#include "base/memory.h"
#include "index/segment/documents.h"
#include "index/segment/list_scan.h"
#include "index/segment/live_postings.h"
#include "index/segment/totals.h"
#include "index/writer/merge.h"
#include "index/writer/segment_writer.h"
#include "reorder/bisection.h"
#include "reorder/renumbered.h"
#include "reorder/transpose.h"

enum {
    LONG_LIST = 1024, /* lists are told apart by their lengths up to this */
    STEPS_PER_PROGRESS = 1 << 12,
};

typedef struct job {
    pdx_transaction *txn;
    pdx_reorder_budget budget;
    uint32_t documents;
    pdx_segments given;    /* the segment in the given order, while it is open */
    uint32_t shortest;     /* only terms with so many documents have a say in the order */
    uint32_t most_terms;   /* and of those only so many */
    pdx_transposer *terms; /* gathers the terms of each document */
    pdx_temp *order;       /* for each new docid the old one, in 32 bits */
} job;

static bool open_given(job *run, pdx_error *err)
{
    return pdx_segments_open(&run->given, &run->txn->manifest, 0, 1, PDX_OPEN_ALL | PDX_OPEN_SCAN,
                             run->budget.source, err);
}

/* A term of one document says nothing. If the others are too many, the rarest are left out. */
static bool choose_terms(job *run, pdx_fetch *fetch, pdx_error *err)
{
    uint64_t lists[LONG_LIST + 1] = {0};
    run->shortest = 2;
    run->most_terms = pdx_bisection_most_terms(&run->budget);
    if (run->given.at->record.termdict.terms <= run->most_terms)
        return true;
    pdx_term_iterator iterator;
    pdx_term_iterator_open(&iterator, &run->given.at->termdict, fetch, true);
    while (pdx_term_iterator_next(&iterator, err) && iterator.term.data != NULL)
        lists[PDX_MIN(pdx_term_iterator_info(&iterator)->list.length, (uint32_t)LONG_LIST)]++;
    pdx_term_iterator_close(&iterator);
    run->shortest = LONG_LIST;
    for (uint64_t taken = lists[LONG_LIST];
         run->shortest > 2 && (taken += lists[run->shortest - 1]) <= run->most_terms;)
        run->shortest--;
    return !pdx_failed(err);
}

/* Shows the chosen lists to the transposer, for its first pass or its second. */
static bool scan_lists(job *run, pdx_list_scan *scan, bool counting, pdx_error *err)
{
    pdx_term_iterator iterator;
    pdx_term_iterator_open(&iterator, &run->given.at->termdict, scan->fetch, true);
    for (uint32_t term = 0; term < run->most_terms && !pdx_failed(err) &&
                            pdx_term_iterator_next(&iterator, err) && iterator.term.data != NULL;) {
        const pdx_term_info *info = pdx_term_iterator_info(&iterator);
        if (info->list.length < run->shortest)
            continue;
        pdx_list_scan_start(scan, info);
        while (pdx_list_scan_next(scan)) {
            if (counting)
                pdx_transposer_count(run->terms, scan->docs, scan->count);
            else if (!pdx_transposer_add(run->terms, term, scan->docs, scan->count, err))
                break;
        }
        if (term++ % STEPS_PER_PROGRESS == 0)
            (void)pdx_progress(&run->txn->resources.observer, "scan",
                               scan->fetch->counts.read_bytes, 0, err);
    }
    pdx_term_iterator_close(&iterator);
    return !pdx_failed(err);
}

static bool take_lists(job *run, pdx_error *err)
{
    pdx_fetch fetch = {0};
    pdx_list_scan scan = {0};
    bool ok = open_given(run, err) &&
              pdx_fetch_open_alone(&fetch, run->given.at->file->block_bytes, PDX_MIB, err) &&
              pdx_list_scan_open(&scan, run->given.at, &fetch, err) &&
              choose_terms(run, &fetch, err) && scan_lists(run, &scan, true, err) &&
              pdx_transposer_plan(run->terms, err) && scan_lists(run, &scan, false, err);
    pdx_list_scan_close(&scan);
    pdx_fetch_close_alone(&fetch);
    pdx_segments_close(&run->given);
    return ok;
}

static bool find_order(job *run, pdx_error *err)
{
    pdx_transaction *txn = run->txn;
    pdx_bisection_options options = {run->budget, txn->resources.threads, &txn->resources.observer};
    pdx_temp *forward = NULL;
    pdx_part whole;
    run->terms = pdx_transposer_create(run->documents, &run->budget, &txn->temp, err);
    bool ok = run->terms != NULL && take_lists(run, err) &&
              (forward = pdx_temp_create(&txn->temp, err)) != NULL &&
              pdx_transposer_finish(run->terms, forward, options.observer, &whole, err);
    pdx_transposer_free(run->terms);
    ok = ok && (run->order = pdx_temp_create(&txn->temp, err)) != NULL &&
         pdx_bisect(&whole, &options, run->order, err);
    pdx_temp_close(forward);
    return ok;
}

/* Gives the writer the documents in their new order, with their names or else with their places. */
static bool copy_documents(job *run, pdx_segment_writer *writer, bool named, pdx_error *err)
{
    pdx_document_reader reader;
    pdx_spool_reader order = {0};
    uint32_t lengths[PDX_MAX_FIELDS] = {0};
    bool ok = pdx_document_reader_open(&reader, run->given.at, run->budget.names_bytes, err) &&
              pdx_spool_reader_open(&order, run->order, 0, pdx_temp_size(run->order),
                                    PDX_SPOOL_BUFFER_BYTES, false, err);
    for (uint32_t i = 0; ok && i < run->documents; i++) {
        uint32_t doc = 0, place = 0;
        pdx_bytes id;
        ok = pdx_spool_read(&order, &doc, sizeof doc, err) &&
             pdx_name_place(&reader.order, doc, &place, err) &&
             (i % STEPS_PER_PROGRESS != 0 ||
              pdx_progress(&run->txn->resources.observer, "ids", 0, 0, err));
        (void)pdx_lengths_row(&reader.lengths, &run->given.at->freq_store, doc, lengths);
        ok = ok && !pdx_failed(err) &&
             (named ? pdx_docname_reader_get(&reader.names, place, &id, err) &&
                          pdx_segment_writer_add(writer, id, lengths, err)
                    : pdx_segment_writer_lengths(writer, lengths, err) &&
                          pdx_segment_writer_place(writer, place, err));
    }
    pdx_spool_reader_close(&order);
    pdx_document_reader_close(&reader);
    return ok;
}

/* Names are stored in the new order if that is no larger than the old one with a name order, as
 * when the input was shuffled. Repeated names always stay in input order, which a later merge
 * needs to tell the last of them. So do names with stored text, which goes by their places and is
 * then copied without being compressed again. */
static pdx_segment_writer *write_documents(job *run, pdx_error *err)
{
    pdx_transaction *txn = run->txn;
    pdx_segment_writer *writer = NULL;
    pdx_docnames_summary moved;
    const pdx_text_store *text = run->given.at->text;
    if (txn->manifest.distinct_ids && text == NULL) {
        uint64_t block_bytes = txn->manifest.settings.block_bytes;
        pdx_docnames_summary kept = run->given.at->record.names;
        kept.order.size_bytes = pdx_name_order_bytes(run->documents);
        writer = pdx_segment_writer_create(txn, false, err);
        if (writer != NULL && copy_documents(run, writer, true, err) &&
            pdx_segment_writer_end_names(writer, &moved, err) &&
            pdx_stored_name_bytes(&moved, block_bytes) <= pdx_stored_name_bytes(&kept, block_bytes))
            return writer;
        pdx_segment_writer_free(writer);
    }
    writer = pdx_failed(err) ? NULL : pdx_segment_writer_create(txn, false, err);
    if (writer != NULL &&
        pdx_segment_names(run->given.at, &txn->resources.observer, pdx_segment_writer_name, writer,
                          err) &&
        copy_documents(run, writer, false, err) &&
        pdx_segment_writer_end_names(writer, &moved, err) &&
        (text == NULL || pdx_segment_writer_same_text(writer, text, err)))
        return writer;
    pdx_segment_writer_free(writer);
    return NULL;
}

static bool write_segment(job *run, pdx_segment_record *record, pdx_error *err)
{
    pdx_transaction *txn = run->txn;
    pdx_renumbering how = {run->order, run->documents,
                           (pdx_index_options)txn->manifest.settings.index_options,
                           run->budget.list_bytes, &txn->temp};
    pdx_segment_writer *writer = open_given(run, err) ? write_documents(run, err) : NULL;
    pdx_postings *given = NULL, *renumbered = NULL;
    bool ok = writer != NULL &&
              (given = pdx_live_postings_open(&run->given, &txn->resources.observer, "renumber",
                                              err)) != NULL &&
              (renumbered = pdx_renumbered_open(given, &how, err)) != NULL &&
              pdx_segment_writer_lists(writer, renumbered, txn->path, err);
    pdx_renumbered_close(renumbered);
    pdx_live_postings_close(given);
    pdx_segments_close(&run->given);
    ok = ok && pdx_segment_writer_finish(writer, record, err);
    pdx_segment_writer_free(writer);
    return ok;
}

bool pdx_reorder_index(pdx_transaction *txn, pdx_error *err)
{
    const pdx_manifest *manifest = &txn->manifest;
    PDX_ASSERT(manifest->segment_count <= 1);
    if (manifest->segment_count == 0)
        return true;
    if (manifest->segments->deleted.documents > 0 && !pdx_merge_segments(txn, 0, err))
        return false;
    uint32_t documents = (uint32_t)manifest->segments->head.documents;
    job run = {txn,
               pdx_budget_reorder(txn->resources.memory_bytes, documents,
                                  pdx_renumbered_map_bytes(documents)),
               .documents = documents};
    pdx_segment_record record;
    bool ok = find_order(&run, err) && write_segment(&run, &record, err);
    pdx_temp_close(run.order);
    if (ok && record.head.file.blocks < manifest->segments->head.file.blocks)
        return pdx_transaction_splice(txn, 0, 1, &record, err);
    if (ok)
        pdx_notice(
            &txn->resources.observer,
            "the documents keep their order, since reordering does not make the index smaller");
    return ok;
}
