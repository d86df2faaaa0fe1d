/* Finds the ids that several documents have, within the memory cap. */
#ifndef PDX_INDEX_WRITER_DUPLICATES_H
#define PDX_INDEX_WRITER_DUPLICATES_H

#include "index/writer/transaction.h"

typedef enum pdx_duplicates {
    PDX_DUPLICATES_KEEP,  /* keep all documents, with a notice */
    PDX_DUPLICATES_LAST,  /* keep the last document with each id */
    PDX_DUPLICATES_ERROR, /* fail */
} pdx_duplicates;

/* Applies the policy to the live documents of the segments from `from` on. */
bool pdx_settle_duplicates(pdx_transaction *txn, size_t from, pdx_duplicates policy,
                           pdx_error *err);

#endif
