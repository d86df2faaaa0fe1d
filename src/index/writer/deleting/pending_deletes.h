/* The documents that a transaction is about to delete, and the scans over ids that find them. */
#ifndef PDX_INDEX_WRITER_DELETING_PENDING_DELETES_H
#define PDX_INDEX_WRITER_DELETING_PENDING_DELETES_H

#include "index/segment/documents.h"
#include "index/writer/transaction.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_pending_deletes {
    pdx_transaction *txn;
    uint64_t **bitmaps; /* for each segment, its documents to delete; NULL while there are none */
    size_t segment_count;
    size_t size_bytes; /* the memory of all the bitmaps */
    size_t scanned;    /* the segment that the innermost scan is in */
    uint64_t count;    /* the documents to delete, in all */
} pdx_pending_deletes;

bool pdx_pending_deletes_open(pdx_pending_deletes *pending, pdx_transaction *txn, pdx_error *err);
void pdx_pending_deletes_close(pdx_pending_deletes *pending);
typedef bool pdx_segment_fn(void *context, const pdx_segment *segment, pdx_error *err);
/* Opens the names of one segment for `visit`, which reads them at random. */
bool pdx_pending_deletes_visit(pdx_pending_deletes *pending, size_t number, pdx_segment_fn *visit,
                               void *context, pdx_error *err);
/* Visits the live documents of segments [from, until), as pdx_segment_names does. Scans may nest.
 */
bool pdx_pending_deletes_scan(pdx_pending_deletes *pending, size_t from, size_t until,
                              pdx_live_document_fn *visit, void *context, pdx_error *err);
bool pdx_pending_deletes_add(pdx_pending_deletes *pending, size_t segment, uint32_t doc,
                             pdx_error *err);
/* Writes new files of deletions, and drops the segments that have no document left. */
bool pdx_pending_deletes_apply(pdx_pending_deletes *pending, pdx_error *err);

#endif
