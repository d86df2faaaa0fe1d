/* Rewrites segments as one, without their deleted documents and with a grammar learnt anew. */
#ifndef PDX_INDEX_WRITER_MERGE_H
#define PDX_INDEX_WRITER_MERGE_H

#include "index/writer/transaction.h"

/* Merges the segments from `from` on, in several passes if memory or descriptors demand it. */
bool pdx_merge_segments(pdx_transaction *txn, size_t from, pdx_error *err);
/* Merges the last segments if one of them weighs at most a third of those after it. So the weight
 * from each segment on grows geometrically towards the first, and their number is logarithmic. */
bool pdx_merge_tiers(pdx_transaction *txn, pdx_error *err);

#endif
