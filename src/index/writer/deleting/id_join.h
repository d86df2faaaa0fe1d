/* Finds the documents of more ids than memory holds, with one scan of the document names. */
#ifndef PDX_INDEX_WRITER_DELETING_ID_JOIN_H
#define PDX_INDEX_WRITER_DELETING_ID_JOIN_H

#include "index/writer/deleting/id_buckets.h"
#include "index/writer/deleting/pending_deletes.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_id_join {
    pdx_pending_deletes *pending; /* receives the documents */
    size_t until;                 /* only the segments before this one are searched */
    size_t memory_bytes;          /* half of it is not used until pdx_id_join_run */
    size_t bucket_count;          /* of each set of buckets */
    pdx_id_buckets *ids;          /* the keys of the ids, which the caller adds */
} pdx_id_join;

bool pdx_id_join_open(pdx_id_join *join, pdx_pending_deletes *pending, size_t until,
                      size_t memory_bytes, pdx_error *err);
void pdx_id_join_close(pdx_id_join *join);
/* Makes the documents that have the ids pending, and counts the distinct ids that none has. */
bool pdx_id_join_run(pdx_id_join *join, uint64_t *unknown_ids, pdx_error *err);

#endif
