/* The first step of a merge: the live documents of some segments, without their postings. */
#ifndef PDX_INDEX_WRITER_COPY_DOCUMENTS_H
#define PDX_INDEX_WRITER_COPY_DOCUMENTS_H

#include "index/writer/segment_writer.h"

/* Gives the writer the names, lengths and stored text of the transaction's segments [from, until).
 * The new segment has a name order if any of them has. It takes all the transaction's memory. */
bool pdx_copy_documents(pdx_transaction *txn, size_t from, size_t until, pdx_segment_writer *writer,
                        pdx_error *err);

#endif
