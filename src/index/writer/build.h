/* The pipeline from input files to a new segment: parse or import, sort, compress, write. */
#ifndef PDX_INDEX_WRITER_BUILD_H
#define PDX_INDEX_WRITER_BUILD_H

#include "index/writer/transaction.h"

/* Appends a segment to the change, unless the input is a shard without documents. Of `input` it
 * heeds what describes the files. *distinct tells whether no id can be repeated. */
bool pdx_build_segment(pdx_transaction *txn, const pdx_reader_options *input, uint32_t pack,
                       bool *distinct, pdx_error *err);

#endif
