/* Finds the ids that several documents have, within the memory cap. */
#ifndef PDX_INDEX_WRITER_DELETING_DUPLICATES_H
#define PDX_INDEX_WRITER_DELETING_DUPLICATES_H

#include "index/writer/transaction.h"

typedef enum pdx_duplicates {
    PDX_DUPLICATES_KEEP,  /* keep all documents, with a notice */
    PDX_DUPLICATES_LAST,  /* keep the last document with each id */
    PDX_DUPLICATES_ERROR, /* fail */
    PDX_DUPLICATES_KNOWN, /* keep all documents in silence, since they were reported before */
} pdx_duplicates;

/* Applies the policy to the live documents of the segments from `from` on. *distinct tells whether
 * no id is repeated among them afterwards. */
bool pdx_settle_duplicates(pdx_transaction *txn, size_t from, pdx_duplicates policy, bool *distinct,
                           pdx_error *err);

#endif
