/* Drives the writers of a segment's parts, which append to one block file in this order:
 *
 *     | stored text | document names | id table |
 *     | lengths, positions, frequencies, block-max entries | lists | term dictionary |
 *
 * Reordering copies the text after the names instead. The lists come late because their grammar is
 * learnt from all of them, and the term dictionary last because it points to them. The file has no
 * header: the segment's record in the manifest says where each part lies. */
#include "index/writer/segment_writer.h"

#include "base/memory.h"
#include "codec/positions/freq_writer.h"
#include "index/docnames/docnames_writer.h"
#include "index/docnames/name_order.h"
#include "index/ids/id_writer.h"
#include "index/termdict/termdict_writer.h"
#include "index/writer/docid_tap.h"
#include "postings/read_ahead.h"

struct pdx_segment_writer {
    pdx_transaction *txn;
    bool provisional;              /* an addition, whose grammar is learnt from a small sample */
    pdx_staged_file staged;        /* the segment's file */
    pdx_segment_record record;     /* filled in as the parts are finished */
    pdx_docnames_writer *names;    /* NULL once the lists have begun */
    pdx_id_writer *ids;            /* likewise, and without --store */
    pdx_spool places;              /* each document's, as a varint; open only for a name order */
    pdx_freq_writer *freq_writer;  /* NULL without frequencies, and once they are written */
    pdx_termdict_writer *termdict; /* NULL until the lists begin */
    pdx_list_writer *lists;        /* likewise */
    uint32_t docs[PDX_READ_AHEAD_POSTINGS],
        freqs[PDX_READ_AHEAD_POSTINGS]; /* the postings last read */
};

pdx_segment_writer *pdx_segment_writer_create(pdx_transaction *txn, bool provisional,
                                              pdx_error *err)
{
    const pdx_index_settings *settings = &txn->manifest.settings;
    pdx_segment_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer == NULL)
        return NULL;
    writer->txn = txn;
    writer->provisional = provisional;
    writer->record.head.format_version = PDX_FORMAT_VERSION;
    writer->record.head.coding = settings->coding;
    writer->record.home = writer->record.deletions_home = pdx_directory_path(txn->dir);
    if (pdx_staged_file_open(&writer->staged, txn->dir, settings->block_bytes, err))
        writer->names = pdx_docnames_writer_create(&txn->temp, err);
    if (!pdx_failed(err) && settings->store)
        writer->ids = pdx_id_writer_create(&txn->temp, err);
    pdx_freq_options freqs = {(pdx_index_options)settings->index_options,
                              txn->manifest.fields.count, settings->impacts != 0};
    if (!pdx_failed(err) && settings->index_options != PDX_INDEX_DOCS)
        writer->freq_writer = pdx_freq_writer_create(freqs, writer->staged.out, &txn->temp, err);
    if (!pdx_failed(err))
        return writer;
    pdx_segment_writer_free(writer);
    return NULL;
}

void pdx_segment_writer_free(pdx_segment_writer *writer)
{
    if (writer == NULL)
        return;
    pdx_list_writer_free(writer->lists);
    pdx_termdict_writer_free(writer->termdict);
    pdx_freq_writer_free(writer->freq_writer);
    pdx_id_writer_free(writer->ids);
    pdx_docnames_writer_free(writer->names);
    pdx_spool_close(&writer->places);
    pdx_staged_file_close(&writer->staged);
    pdx_free(writer);
}

bool pdx_segment_writer_lengths(pdx_segment_writer *writer, const uint32_t *lengths, pdx_error *err)
{
    return pdx_transaction_admits(writer->txn, ++writer->record.head.documents, err) &&
           (writer->freq_writer == NULL ||
            pdx_freq_writer_lengths(writer->freq_writer, lengths, err));
}

static bool add_name(pdx_segment_writer *writer, pdx_bytes id, pdx_error *err)
{
    PDX_ASSERT(writer->names != NULL);
    return pdx_docnames_writer_add(writer->names, id, err) &&
           (writer->ids == NULL || pdx_id_writer_name(writer->ids, id, err));
}

bool pdx_segment_writer_add(void *context, pdx_bytes id, const uint32_t *lengths, pdx_error *err)
{
    return add_name(context, id, err) && pdx_segment_writer_lengths(context, lengths, err);
}

bool pdx_segment_writer_document(void *context, pdx_bytes id, uint32_t length, pdx_error *err)
{
    PDX_ASSERT(((pdx_segment_writer *)context)->txn->manifest.fields.count == 0);
    return pdx_segment_writer_add(context, id, &length, err);
}

bool pdx_segment_writer_name(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                             pdx_error *err)
{
    (void)doc;
    (void)length;
    return add_name(context, id, err);
}

bool pdx_segment_writer_place(pdx_segment_writer *writer, uint32_t place, pdx_error *err)
{
    pdx_spool *places = &writer->places;
    return (places->out.file != NULL || pdx_spool_open(places, &writer->txn->temp, err)) &&
           pdx_spool_put_varint(&places->out, place, err) &&
           (writer->ids == NULL || pdx_id_writer_place(writer->ids, place, err));
}

bool pdx_segment_writer_text(pdx_segment_writer *writer, pdx_text_writer *text, pdx_error *err)
{
    PDX_ASSERT(writer->lists == NULL);
    pdx_resources resources = writer->txn->resources;
    resources.memory_bytes = pdx_budget_segment(resources.memory_bytes).text_bytes;
    return pdx_text_writer_finish(text, &resources, writer->staged.out, &writer->record.text, err);
}

bool pdx_segment_writer_same_text(pdx_segment_writer *writer, const pdx_text_store *text,
                                  pdx_error *err)
{
    PDX_ASSERT(writer->lists == NULL);
    return pdx_text_store_copy(text, &writer->txn->resources.observer, writer->staged.out,
                               &writer->record.text, err);
}

static bool end_ids(pdx_segment_writer *writer, pdx_error *err)
{
    pdx_resources resources = writer->txn->resources;
    resources.memory_bytes = pdx_budget_segment(resources.memory_bytes).id_table_bytes;
    bool ok =
        writer->ids == NULL ||
        pdx_id_writer_finish(writer->ids, &resources, writer->staged.out, &writer->record.ids, err);
    pdx_id_writer_free(writer->ids);
    writer->ids = NULL;
    return ok;
}

bool pdx_segment_writer_end_names(pdx_segment_writer *writer, pdx_docnames_summary *summary,
                                  pdx_error *err)
{
    pdx_segment_record *record = &writer->record;
    pdx_block_writer *out = writer->staged.out;
    bool ok = writer->names == NULL ||
              pdx_docnames_writer_finish(writer->names, out, &record->names, err);
    if (ok && writer->places.out.file != NULL)
        ok = pdx_name_order_write(&writer->places, (uint32_t)record->head.documents, out,
                                  &record->names.order, err);
    pdx_spool_close(&writer->places);
    pdx_docnames_writer_free(writer->names);
    writer->names = NULL;
    *summary = record->names;
    return ok && end_ids(writer, err);
}

bool pdx_segment_writer_distinct(const pdx_segment_writer *writer)
{
    return pdx_docnames_writer_distinct(writer->names);
}

static bool begin_lists(pdx_segment_writer *writer, pdx_error *err)
{
    pdx_transaction *txn = writer->txn;
    const pdx_index_settings *settings = &txn->manifest.settings;
    const pdx_resources *resources = &txn->resources;
    pdx_segment_budget budget = pdx_budget_segment(resources->memory_bytes);
    pdx_list_writer_options options = {
        .settings = pdx_list_settings_of(&settings->coding, settings->index_options),
        .documents = (uint32_t)writer->record.head.documents,
        .temp_dir = &txn->temp,
        .memory_bytes = budget.encode_bytes,
        .threads = resources->threads,
        .observer = &resources->observer,
        .pairs_per_round = (uint32_t)settings->pairs_per_round,
        .rules_given = settings->rules != 0,
        .rules = (uint32_t)(settings->rules - 1),
        .provisional = writer->provisional,
        .scanned = settings->impacts != 0,
    };
    pdx_docnames_summary names;
    if (!pdx_segment_writer_end_names(writer, &names, err))
        return false;
    writer->lists = pdx_list_writer_create(&options, err);
    writer->termdict =
        pdx_termdict_writer_create((pdx_index_options)settings->index_options,
                                   pdx_block_writer_payload(writer->staged.out), &txn->temp, err);
    return !pdx_failed(err) &&
           (writer->freq_writer == NULL ||
            pdx_freq_writer_begin(writer->freq_writer, budget.lengths_bytes, err));
}

/* Takes all of a list but its docids, which the tap has taken. */
static bool take_list(pdx_segment_writer *writer, pdx_postings *postings, pdx_bytes term,
                      pdx_error *err)
{
    pdx_freq_ref freq_ref = {0};
    bool empty = true;
    const pdx_field_names *fields = &writer->txn->manifest.fields;
    uint32_t field = 0;
    if (fields->count > 1 && writer->freq_writer != NULL &&
        pdx_field_at_start(fields, term, &field))
        pdx_freq_writer_select(writer->freq_writer, field);
    for (size_t count = 0;; empty = false) {
        if (!postings->read(postings, writer->docs, writer->freqs, PDX_READ_AHEAD_POSTINGS, &count,
                            err))
            return false;
        if (count == 0)
            break;
        if (writer->freq_writer != NULL &&
            !pdx_freq_writer_add(writer->freq_writer, writer->docs, writer->freqs, count, postings,
                                 err))
            return false;
    }
    return empty || ((writer->freq_writer == NULL ||
                      pdx_freq_writer_end_list(writer->freq_writer, &freq_ref, err)) &&
                     pdx_termdict_writer_add(writer->termdict, term, &freq_ref, err));
}

/* One thread reads the source ahead, and this one writes. The docids go to whichever has less to
 * do: to this one, unless it has frequencies to write. */
bool pdx_segment_writer_lists(pdx_segment_writer *writer, pdx_postings *postings,
                              const char *origin, pdx_error *err)
{
    const pdx_transaction *txn = writer->txn;
    if (!begin_lists(writer, err))
        return false;
    pdx_docid_tap tap =
        pdx_docid_tap_of(postings, writer->lists, writer->record.head.documents, origin);
    pdx_postings **delayed = writer->freq_writer != NULL ? &postings : &tap.source;
    postings = &tap.postings;
    pdx_postings *read_ahead =
        txn->resources.threads > 1
            ? pdx_read_ahead_open(*delayed, (pdx_index_options)txn->manifest.settings.index_options,
                                  err)
            : NULL;
    if (read_ahead != NULL)
        *delayed = read_ahead;
    pdx_bytes term = {0};
    bool ok = !pdx_failed(err) && postings->next_term(postings, &term, err);
    while (ok && term.data != NULL)
        ok = take_list(writer, postings, term, err) && postings->next_term(postings, &term, err);
    pdx_read_ahead_close(read_ahead);
    if (ok && writer->freq_writer != NULL)
        ok = pdx_freq_writer_finish(writer->freq_writer, &writer->record.freqs, err);
    pdx_freq_writer_free(writer->freq_writer);
    writer->freq_writer = NULL;
    return ok;
}

bool pdx_segment_writer_finish(pdx_segment_writer *writer, pdx_segment_record *record,
                               pdx_error *err)
{
    PDX_ASSERT(writer->lists != NULL && writer->record.head.documents > 0);
    pdx_block_writer *out = writer->staged.out;
    *record = writer->record;
    bool ok = pdx_list_writer_finish(writer->lists, out, pdx_termdict_writer_place,
                                     writer->termdict, &record->lists, err);
    pdx_list_writer_free(writer->lists);
    writer->lists = NULL;
    writer->txn->counts.rounds += record->lists.rounds;
    return ok && pdx_termdict_writer_finish(writer->termdict, out, &record->termdict, err) &&
           pdx_staged_file_finish(&writer->staged, PDX_SEGMENT_SUFFIX, &record->head.file, err);
}
