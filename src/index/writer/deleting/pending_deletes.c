/* Gathers documents to delete in one bitmap for each segment. Scans go by the deletions in the
 * manifest, so they do not see the pending ones until those are applied. Only one segment is open
 * for each scan, so that memory does not grow with their number. */
#include "index/writer/deleting/pending_deletes.h"

#include "base/memory.h"
#include "index/segment/fields.h"

bool pdx_pending_deletes_open(pdx_pending_deletes *pending, pdx_transaction *txn, pdx_error *err)
{
    size_t count = txn->manifest.segment_count;
    *pending = (pdx_pending_deletes){txn, pdx_alloc_array(count, sizeof *pending->bitmaps, err),
                                     .segment_count = count};
    return pending->bitmaps != NULL;
}

void pdx_pending_deletes_close(pdx_pending_deletes *pending)
{
    for (size_t i = 0; pending->bitmaps != NULL && i < pending->segment_count; i++)
        pdx_free(pending->bitmaps[i]);
    pdx_free((void *)pending->bitmaps);
    pending->bitmaps = NULL;
}

static bool open_segment(const pdx_pending_deletes *pending, size_t number, unsigned how,
                         pdx_segments *one, pdx_error *err)
{
    const pdx_transaction *txn = pending->txn;
    return pdx_segments_open(one, &txn->manifest, number, number + 1, PDX_OPEN_NAMES | how,
                             pdx_budget_update(txn->resources.memory_bytes).scanned_segment, err);
}

bool pdx_pending_deletes_visit(pdx_pending_deletes *pending, size_t number, pdx_segment_fn *visit,
                               void *context, pdx_error *err)
{
    pdx_segments one;
    pending->scanned = number;
    bool ok = open_segment(pending, number, 0, &one, err) && visit(context, one.at, err);
    pdx_segments_close(&one);
    return ok;
}

bool pdx_pending_deletes_scan(pdx_pending_deletes *pending, size_t from, size_t until,
                              pdx_live_document_fn *visit, void *context, pdx_error *err)
{
    size_t outer = pending->scanned;
    bool ok = true;
    for (pending->scanned = from; ok && pending->scanned < until; pending->scanned++) {
        pdx_segments one;
        ok = open_segment(pending, pending->scanned, PDX_OPEN_SCAN, &one, err) &&
             pdx_segment_names(one.at, &pending->txn->resources.observer, visit, context, err);
        pdx_segments_close(&one);
    }
    pending->scanned = outer;
    return ok;
}

bool pdx_pending_deletes_add(pdx_pending_deletes *pending, size_t segment, uint32_t doc,
                             pdx_error *err)
{
    PDX_ASSERT(segment < pending->segment_count &&
               doc < pending->txn->manifest.segments[segment].head.documents);
    const pdx_transaction *txn = pending->txn;
    uint64_t documents = txn->manifest.segments[segment].head.documents;
    if (pending->bitmaps[segment] == NULL)
        pending->size_bytes += pdx_bitmap_words(documents) * sizeof(uint64_t);
    pdx_share share = pdx_budget_update(txn->resources.memory_bytes).pending_deletes;
    if (!pdx_share_holds(share, pending->size_bytes))
        return pdx_fail(err, PDX_ERR_MEMORY,
                        "%s: its deletions do not fit the memory cap; give -S %zuM or more",
                        txn->path, pdx_share_cap_mib(share, pending->size_bytes));
    pending->count += !pdx_bitmap_has(pending->bitmaps[segment], doc);
    return pdx_bitmap_set(&pending->bitmaps[segment], documents, doc, err);
}

/* Adds the lengths of the `doomed` documents to the record's deleted length, and then the segment's
 * earlier deletions to `doomed`. */
static bool combine(const pdx_segment *segment, uint64_t *doomed, pdx_segment_record *record,
                    pdx_error *err)
{
    if (!pdx_count_deleted_lengths(segment, doomed, record, err))
        return false;
    for (size_t word = 0; segment->deleted != NULL && word < pdx_bitmap_words(segment->documents);
         word++)
        doomed[word] |= segment->deleted[word];
    return true;
}

bool pdx_pending_deletes_apply(pdx_pending_deletes *pending, pdx_error *err)
{
    pdx_transaction *txn = pending->txn;
    bool ok = true;
    for (size_t i = pending->segment_count; ok && i-- > 0;) {
        pdx_segment_record *record = &txn->manifest.segments[i];
        pdx_segments one;
        if (pending->bitmaps[i] == NULL)
            continue;
        ok = open_segment(pending, i, PDX_OPEN_SCAN, &one, err) &&
             combine(one.at, pending->bitmaps[i], record, err) &&
             pdx_deletions_write(pending->bitmaps[i], txn->dir, record, err) &&
             (pdx_live_documents(record) > 0 || pdx_transaction_splice(txn, i, i + 1, NULL, err));
        pdx_segments_close(&one);
    }
    return ok;
}
