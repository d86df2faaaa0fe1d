/* The pipeline from input files to a new segment: parse or import, sort, compress, write. */
#ifndef PDX_INDEX_WRITER_BUILD_H
#define PDX_INDEX_WRITER_BUILD_H

#include "index/writer/transaction.h"

/* Appends a segment to the transaction, unless the input is a shard without documents. `input`
 * describes the files; its memory, observer and temporary directory are taken from the transaction.
 * *distinct is set if the order of the new ids proves that none is repeated among them. */
bool pdx_build_segment(pdx_transaction *txn, const pdx_reader_options *input, uint32_t pack,
                       bool *distinct, pdx_error *err);

#endif
