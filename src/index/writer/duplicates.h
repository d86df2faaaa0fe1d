/* Finds the ids that several documents have, within the memory cap. */
#ifndef PDX_INDEX_WRITER_DUPLICATES_H
#define PDX_INDEX_WRITER_DUPLICATES_H

#include "index/writer/transaction.h"

typedef enum pdx_duplicates {
    PDX_DUPLICATES_KEEP, /* with a notice */
    PDX_DUPLICATES_LAST,
    PDX_DUPLICATES_ERROR,
} pdx_duplicates;

/* Among the segments from `from` on. */
bool pdx_settle_duplicates(pdx_transaction *txn, size_t from, pdx_duplicates policy,
                           pdx_error *err);

#endif
