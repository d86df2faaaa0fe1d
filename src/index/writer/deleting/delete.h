/* Deletes documents by their ids: those that a user lists, or those that an addition replaces. */
#ifndef PDX_INDEX_WRITER_DELETING_DELETE_H
#define PDX_INDEX_WRITER_DELETING_DELETE_H

#include "index/writer/transaction.h"

/* Deletes these ids and, unless it is NULL, those on the lines of `id_path`. */
bool pdx_delete_ids(pdx_transaction *txn, const char *const *ids, size_t id_count,
                    const char *id_path, pdx_error *err);
/* Deletes from the segments before `from` the ids that the others have. */
bool pdx_delete_replaced(pdx_transaction *txn, size_t from, pdx_error *err);

#endif
