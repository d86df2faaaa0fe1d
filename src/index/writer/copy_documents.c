/* Copies documents from one segment at a time. Names and stored text go in the order of their
 * places, and lengths in that of their docids. Both orders are kept, so a document's new place is
 * the number of live names before its own. */
#include "index/writer/copy_documents.h"

#include "base/memory.h"
#include "index/segment/documents.h"

enum { DOCUMENTS_PER_PROGRESS = 1 << 10 };

typedef struct copier {
    const pdx_observer *observer;
    pdx_segment_writer *writer;
    pdx_text_writer *text; /* NULL without stored text */
    bool placed;           /* the new segment has a name order */
    uint32_t copied;       /* how many documents the earlier sources gave */
} copier;

/* One source while it is copied. */
typedef struct source {
    const pdx_segment *segment;
    pdx_document_reader reader;
    uint64_t *gone;        /* a bit for the place of each deleted document; NULL if there is none */
    uint32_t *gone_before; /* its pdx_bitmap_counts; NULL unless new places are needed */
} source;

static bool mark_deleted_places(source *from, pdx_error *err)
{
    const pdx_segment *segment = from->segment;
    for (uint32_t doc = 0, place = 0; segment->deleted != NULL && doc < segment->documents; doc++)
        if (pdx_bitmap_has(segment->deleted, doc) &&
            !(pdx_name_place(&from->reader.order, doc, &place, err) &&
              pdx_bitmap_set(&from->gone, segment->documents, place, err)))
            return false;
    return true;
}

static bool copy_place(const copier *run, source *from, uint32_t doc, pdx_error *err)
{
    uint32_t place = 0;
    if (!pdx_name_place(&from->reader.order, doc, &place, err))
        return false;
    if (from->gone != NULL)
        place -= pdx_bitmap_before(from->gone, from->gone_before, place);
    return pdx_segment_writer_place(run->writer, run->copied + place, err);
}

static bool copy_lengths(const copier *run, source *from, pdx_error *err)
{
    const pdx_segment *segment = from->segment;
    uint32_t lengths[PDX_MAX_FIELDS] = {0};
    bool ok = !run->placed || from->gone == NULL ||
              (from->gone_before = pdx_bitmap_counts(from->gone, segment->documents, err)) != NULL;
    for (uint32_t doc = 0; ok && doc < segment->documents; doc++) {
        if (pdx_bitmap_has(segment->deleted, doc))
            continue;
        (void)pdx_lengths_row(&from->reader.lengths, &segment->freq_store, doc, lengths);
        ok = !pdx_failed(err) && pdx_segment_writer_lengths(run->writer, lengths, err) &&
             (!run->placed || copy_place(run, from, doc, err));
    }
    return ok;
}

static bool copy_text(const copier *run, source *from, pdx_error *err)
{
    const pdx_segment *segment = from->segment;
    pdx_fetch fetch = {0};
    pdx_text_reader *reader = NULL;
    bool ok = pdx_fetch_open_alone(&fetch, segment->file->block_bytes, PDX_MIB, err) &&
              (reader = pdx_text_reader_create(&fetch, true, err)) != NULL;
    for (uint32_t place = 0; ok && place < segment->documents; place++)
        ok = (pdx_bitmap_has(from->gone, place) ||
              pdx_text_writer_copy(run->text, reader, segment->text, place, err)) &&
             (place % DOCUMENTS_PER_PROGRESS != 0 ||
              pdx_progress(run->observer, "text", fetch.counts.read_bytes, 0, err));
    pdx_text_reader_free(reader);
    pdx_fetch_close_alone(&fetch);
    return ok;
}

static bool copy_segment(copier *run, const pdx_segment *segment, pdx_error *err)
{
    source from = {.segment = segment};
    if (!pdx_segment_names(segment, run->observer, pdx_segment_writer_name, run->writer, err))
        return false;
    bool ok = pdx_document_reader_open(&from.reader, segment, 0, err) &&
              ((!run->placed && run->text == NULL) || mark_deleted_places(&from, err)) &&
              copy_lengths(run, &from, err) && (run->text == NULL || copy_text(run, &from, err));
    pdx_document_reader_close(&from.reader);
    pdx_free(from.gone_before);
    pdx_free(from.gone);
    run->copied += (uint32_t)pdx_live_documents(&segment->record);
    return ok;
}

bool pdx_copy_documents(pdx_transaction *txn, size_t from, size_t until, pdx_segment_writer *writer,
                        pdx_error *err)
{
    const pdx_manifest *manifest = &txn->manifest;
    pdx_share share = pdx_budget_segment(txn->resources.memory_bytes).merge_sources;
    copier run = {.observer = &txn->resources.observer, .writer = writer};
    for (size_t i = from; i < until; i++)
        run.placed |= manifest->segments[i].names.order.size_bytes != 0;
    bool ok =
        !manifest->settings.store || (run.text = pdx_text_writer_create(&txn->temp, err)) != NULL;
    for (size_t i = from; ok && i < until; i++) {
        pdx_segments one;
        ok = pdx_segments_open(&one, manifest, i, i + 1, PDX_OPEN_NAMES | PDX_OPEN_SCAN, share,
                               err) &&
             copy_segment(&run, one.at, err);
        pdx_segments_close(&one);
    }
    ok = ok && (run.text == NULL || pdx_segment_writer_text(writer, run.text, err));
    pdx_text_writer_free(run.text);
    return ok;
}
