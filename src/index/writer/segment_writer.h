/* Writes one segment of a transaction: first all its documents, then all its lists. */
#ifndef PDX_INDEX_WRITER_SEGMENT_WRITER_H
#define PDX_INDEX_WRITER_SEGMENT_WRITER_H

#include "index/writer/transaction.h"

typedef struct pdx_segment_writer pdx_segment_writer;

/* A provisional segment is an addition, for which speed counts more than the last byte. */
pdx_segment_writer *pdx_segment_writer_create(pdx_transaction *txn, bool provisional,
                                              pdx_error *err);
void pdx_segment_writer_free(pdx_segment_writer *writer);

/* Adds the next document. It is a pdx_document_fn whose context is the writer. */
bool pdx_segment_writer_document(void *context, pdx_bytes id, uint32_t length, pdx_error *err);
/* In place of that, for a segment with a name order: _name adds the name at the next place, and is
 * a pdx_live_document_fn that heeds only `id`. _place adds the next document. */
bool pdx_segment_writer_name(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                             pdx_error *err);
bool pdx_segment_writer_place(pdx_segment_writer *writer, uint32_t place, uint32_t length,
                              pdx_error *err);
/* Optional, after the last document: writes the names, and tells where they went. */
bool pdx_segment_writer_end_names(pdx_segment_writer *writer, pdx_docnames_summary *summary,
                                  pdx_error *err);
/* Whether the order of the ids proves that none is repeated. Before the lists. */
bool pdx_segment_writer_distinct(const pdx_segment_writer *writer);
/* Takes all the terms, in byte order, and leaves out those without postings. `origin` is what an
 * error calls their source. */
bool pdx_segment_writer_lists(pdx_segment_writer *writer, pdx_postings *postings,
                              const char *origin, pdx_error *err);
/* It takes all the transaction's memory, so the source of the lists should be gone. The segment has
 * at least one document. */
bool pdx_segment_writer_finish(pdx_segment_writer *writer, pdx_segment_record *record,
                               pdx_error *err);

#endif
