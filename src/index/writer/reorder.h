/* Renumbers the documents of an index so that similar ones are neighbours. */
#ifndef PDX_INDEX_WRITER_REORDER_H
#define PDX_INDEX_WRITER_REORDER_H

#include "index/writer/transaction.h"

/* For a transaction with at most one segment, which has no more documents than
 * pdx_transaction_admits. The segment is replaced only if that makes it smaller. */
bool pdx_reorder_index(pdx_transaction *txn, pdx_error *err);

#endif
