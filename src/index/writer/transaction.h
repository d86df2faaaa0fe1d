/* A transaction: one update of an index, from taking the writer's lock to the commit. Its steps
 * write new files and edit `manifest`. Readers see nothing until the commit, and without one
 * nothing stays. */
#ifndef PDX_INDEX_WRITER_TRANSACTION_H
#define PDX_INDEX_WRITER_TRANSACTION_H

#include "base/resources.h"
#include "index/segment/files.h"

typedef enum pdx_transaction_mode {
    PDX_TRANSACTION_CREATE,  /* starts empty, and fails if an index is there */
    PDX_TRANSACTION_REPLACE, /* starts empty, and replaces an index that is there */
    PDX_TRANSACTION_UPDATE,  /* starts from the index's manifest */
} pdx_transaction_mode;

typedef struct pdx_transaction_counts {
    uint64_t added, replaced, deleted;   /* the documents that met each fate */
    uint64_t unknown_ids;                /* the ids to delete that no document had */
    uint64_t duplicate_ids;              /* the documents whose id an earlier one had */
    pdx_reader_counts input;             /* what was read and what was skipped */
    uint64_t runs, merge_passes, rounds; /* sorted runs, passes over them, and Re-Pair rounds */
} pdx_transaction_counts;

/* Closing a zeroed one is harmless. */
typedef struct pdx_transaction {
    const char *path; /* the index, as the user named it */
    pdx_resources resources;
    pdx_directory *dir;      /* holds the lock, and takes the new files */
    pdx_temp_dir temp;       /* takes the temporary files */
    pdx_manifest manifest;   /* the state that the commit will publish */
    size_t counted_segments; /* so many segments, from the first, have the right `new_terms` */
    uint64_t
        most_reordered; /* if it will reorder, the most documents that the cap allows; else 0 */
    pdx_transaction_counts counts; /* for the report */
} pdx_transaction;

/* Fails unless an index may be created or replaced at `path`. */
bool pdx_transaction_check(const char *path, pdx_transaction_mode mode, pdx_error *err);
/* `path` outlives the transaction. */
bool pdx_transaction_begin(pdx_transaction *txn, const char *path, pdx_transaction_mode mode,
                           const pdx_resources *resources, pdx_error *err);
/* The slow path of pdx_transaction_admits. It yields false. */
bool pdx_transaction_refuse(const pdx_transaction *txn, pdx_error *err);

/* Fails if the transaction could not reorder so many documents, before the work of indexing them.
 */
static inline bool pdx_transaction_admits(const pdx_transaction *txn, uint64_t documents,
                                          pdx_error *err)
{
    return txn->most_reordered == 0 || documents <= txn->most_reordered ||
           pdx_transaction_refuse(txn, err);
}

/* Replaces segments [from, until) by `record`, or by nothing for NULL. */
bool pdx_transaction_splice(pdx_transaction *txn, size_t from, size_t until,
                            const pdx_segment_record *record, pdx_error *err);
/* Files that lie in other directories are linked in. Those no longer needed are removed. */
bool pdx_transaction_commit(pdx_transaction *txn, pdx_error *err);
void pdx_transaction_close(pdx_transaction *txn);

/* Where a command that only reads an index, and has no output to be beside, puts temporary files.
 */
const char *pdx_temp_path_of(const pdx_resources *resources);

/* Removes an index, and what a killed build left in its place. */
bool pdx_index_remove(const char *path, pdx_error *err);

#endif
