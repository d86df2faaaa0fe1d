/* One change to an index, from taking the writer's lock to the commit. Its steps write new files
 * and edit `manifest`; readers see nothing until the commit, and without one nothing stays. */
#ifndef PDX_INDEX_WRITER_TRANSACTION_H
#define PDX_INDEX_WRITER_TRANSACTION_H

#include "base/budget.h"
#include "index/segment/files.h"

typedef struct pdx_resources {
    size_t memory_bytes; /* what modules may allocate */
    unsigned threads;
    const char *temp_dir; /* may be NULL */
    pdx_observer observer;
} pdx_resources;

typedef enum pdx_transaction_mode {
    PDX_TRANSACTION_CREATE,
    PDX_TRANSACTION_REPLACE, /* creates too */
    PDX_TRANSACTION_UPDATE,  /* starts from the index's manifest; the others start from an empty one
                              */
} pdx_transaction_mode;

typedef struct pdx_transaction_counts {
    uint64_t added, replaced, deleted, unknown_ids, duplicate_ids;
    pdx_reader_counts input;
    uint64_t runs, merge_passes, rounds;
} pdx_transaction_counts;

/* Closing a zeroed one is harmless. */
typedef struct pdx_transaction {
    const char *path;
    pdx_resources resources;
    pdx_directory *dir;
    pdx_temp_dir temp;
    pdx_manifest manifest;
    size_t counted_segments; /* the first so many have the right `new_terms` */
    pdx_transaction_counts counts;
} pdx_transaction;

/* Fails unless an index may be created or replaced at `path`. */
bool pdx_transaction_check(const char *path, pdx_transaction_mode mode, pdx_error *err);
/* `path` outlives the change. */
bool pdx_transaction_begin(pdx_transaction *txn, const char *path, pdx_transaction_mode mode,
                           const pdx_resources *resources, pdx_error *err);
/* Replaces segments [from, until) by `record`, or by nothing for NULL. */
bool pdx_transaction_splice(pdx_transaction *txn, size_t from, size_t until,
                            const pdx_segment_record *record, pdx_error *err);
/* Files that lie in other directories are linked in. Those no longer needed are removed. */
bool pdx_transaction_commit(pdx_transaction *txn, pdx_error *err);
void pdx_transaction_close(pdx_transaction *txn);

/* Removes an index, and what a killed build left in its place. */
bool pdx_index_remove(const char *path, pdx_error *err);

#endif
