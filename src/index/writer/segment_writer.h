/* Writes one segment of a transaction: first all its documents, then all its lists. */
#ifndef PDX_INDEX_WRITER_SEGMENT_WRITER_H
#define PDX_INDEX_WRITER_SEGMENT_WRITER_H

#include "index/store/text_writer.h"
#include "index/writer/transaction.h"

typedef struct pdx_segment_writer pdx_segment_writer;

/* A provisional segment is an addition, for which speed counts more than the last byte. */
pdx_segment_writer *pdx_segment_writer_create(pdx_transaction *txn, bool provisional,
                                              pdx_error *err);
void pdx_segment_writer_free(pdx_segment_writer *writer);

/* Adds the next document, with its length in each field. It is a pdx_document_fn whose context is
 * the writer. */
bool pdx_segment_writer_add(void *context, pdx_bytes id, const uint32_t *lengths, pdx_error *err);
/* The same for an index without fields. */
bool pdx_segment_writer_document(void *context, pdx_bytes id, uint32_t length, pdx_error *err);
/* In place of those, the parts of the documents may come apart. _name adds the name at the next
 * place, and is a pdx_live_document_fn that heeds only `id`. _lengths adds the next docid. _place,
 * only for a segment with a name order, gives the place of the next docid's name. */
bool pdx_segment_writer_name(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                             pdx_error *err);
bool pdx_segment_writer_lengths(pdx_segment_writer *writer, const uint32_t *lengths,
                                pdx_error *err);
bool pdx_segment_writer_place(pdx_segment_writer *writer, uint32_t place, pdx_error *err);

/* With --store, one of these two comes before the lists. The first finishes a writer that has the
 * text of every place, and takes all the transaction's memory. The second copies a store. */
bool pdx_segment_writer_text(pdx_segment_writer *writer, pdx_text_writer *text, pdx_error *err);
bool pdx_segment_writer_same_text(pdx_segment_writer *writer, const pdx_text_store *text,
                                  pdx_error *err);
/* Optional, after the last document: writes the names and their id table, and tells where the
 * names went. */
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
