/* Scans a segment's documents. If it has a name order, a scan by docid jumps among the names, and
 * so has a cache. A scan by name needs the inverse of that order, and works it out a window of
 * places at a time. */
#include "index/segment/documents.h"

#include "base/memory.h"

enum { DOCUMENTS_PER_PROGRESS = 1 << 16 };

bool pdx_document_reader_open(pdx_document_reader *reader, const pdx_segment *segment,
                              size_t cache_bytes, pdx_error *err)
{
    bool ok = pdx_fetch_open_alone(&reader->fetch, segment->file->block_bytes, cache_bytes, err);
    reader->order = pdx_segment_name_order(segment, &reader->fetch);
    reader->order.view.scanning = cache_bytes == 0;
    reader->lengths = pdx_lengths_open(&segment->freq_store, &reader->fetch, err);
    pdx_docname_reader_open(&reader->names, &segment->names, &reader->fetch, cache_bytes == 0);
    return ok;
}

void pdx_document_reader_close(pdx_document_reader *reader)
{
    pdx_view_release(&reader->order.view);
    pdx_view_release(&reader->lengths.array.view);
    pdx_docname_reader_close(&reader->names);
    pdx_fetch_close_alone(&reader->fetch);
}

static bool report(const pdx_segment *segment, const pdx_observer *observer, uint32_t done,
                   pdx_error *err)
{
    uint64_t name_bytes = segment->record.names.groups.size_bytes;
    return done % DOCUMENTS_PER_PROGRESS != 0 ||
           pdx_progress(observer, "ids", (uint64_t)((double)name_bytes * done / segment->documents),
                        name_bytes, err);
}

bool pdx_segment_documents(const pdx_segment *segment, const pdx_observer *observer,
                           pdx_live_document_fn *visit, void *context, pdx_error *err)
{
    pdx_document_reader reader;
    bool ok =
        pdx_document_reader_open(&reader, segment, pdx_name_scan_bytes(&segment->record), err);
    for (uint32_t doc = 0; ok && doc < segment->documents; doc++) {
        pdx_bytes id;
        uint32_t place = 0, lengths[PDX_MAX_FIELDS];
        ok = report(segment, observer, doc, err);
        if (ok && !pdx_bitmap_has(segment->deleted, doc))
            ok = pdx_name_place(&reader.order, doc, &place, err) &&
                 pdx_docname_reader_get(&reader.names, place, &id, err) &&
                 visit(context, doc, id,
                       pdx_lengths_row(&reader.lengths, &segment->freq_store, doc, lengths), err) &&
                 !pdx_failed(err);
    }
    pdx_document_reader_close(&reader);
    return ok;
}

bool pdx_segment_names(const pdx_segment *segment, const pdx_observer *observer,
                       pdx_live_document_fn *visit, void *context, pdx_error *err)
{
    uint32_t window = (uint32_t)(pdx_name_scan_bytes(&segment->record) / sizeof(uint32_t));
    uint32_t *docs = NULL;
    pdx_document_reader reader;
    bool ok = pdx_document_reader_open(&reader, segment, 0, err) &&
              (window == 0 || (docs = pdx_alloc_array(window, sizeof *docs, err)) != NULL);
    for (uint32_t place = 0; ok && place < segment->documents; place++) {
        pdx_bytes id;
        ok = report(segment, observer, place, err) &&
             (docs == NULL || place % window != 0 ||
              pdx_name_order_invert(&reader.order, place,
                                    PDX_MIN(window, segment->documents - place), docs, err));
        uint32_t doc = docs == NULL ? place : docs[place % window];
        if (ok && !pdx_bitmap_has(segment->deleted, doc))
            ok = pdx_docname_reader_get(&reader.names, place, &id, err) &&
                 visit(context, doc, id, 0, err);
    }
    pdx_free(docs);
    pdx_document_reader_close(&reader);
    return ok;
}
